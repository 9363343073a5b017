import {
  FeatureloomError,
  joinNode,
  listed,
  namesOf,
  quote,
  within,
  type JoinNeeds,
  type Lowering,
  type PlanNode,
  type Warning,
  type WarningHandler,
} from '@featureloom/core/internal';
import { definitionOf, openDefined } from '../definition.js';
import { splitCondition } from './condition.js';
import { JoinerChoice } from './joiner-choice.js';
import { distinctJoiners, onlyFilters, type Lookup } from './lookup.js';

/** Joins, once each, the features' own joiners and those of the table that supply a needed column. */
export function* attachJoiners(
  input: PlanNode,
  available: readonly Lookup[],
  needs: JoinNeeds<Lookup>,
  warn: WarningHandler,
): Lowering<PlanNode> {
  const all = distinctJoiners([...available, ...needs.features.flatMap(({ joiners }) => joiners)]);
  const choice = new JoinerChoice(input.schema, all, warn);
  const shared = yield* choice.require(needs.columns, available.filter(onlyFilters));
  const required: Set<Lookup>[] = [];
  for (const { columns, joiners } of needs.features) {
    required.push(yield* choice.require(columns, joiners));
  }
  for (const joiner of choice.chosen.keys()) {
    if (shared.has(joiner) || !changesRows(joiner)) continue;
    const others = needs.features.filter((_, index) => !required[index].has(joiner));
    if (others.length > 0) warn(sideEffectWarning(joiner, namesOf(others)));
  }
  // With every lookup in the plan, the error for a misspelt column can suggest one of theirs.
  if (choice.hasUnknownColumn) yield* choice.require([], all);
  let node = input;
  for (const [joiner, columns] of choice.chosen) {
    const lookup = definitionOf(joiner.table);
    const inner = { columns: [...columns], features: [] };
    const table = yield* attachJoiners(
      yield* openDefined(lookup),
      lookup.options.joiners ?? [],
      inner,
      warn,
    );
    node = within({ place: `the join to ${quote(lookup.name)}` }, () => join(node, table, joiner));
  }
  return node;
}

function join(left: PlanNode, table: PlanNode, { options }: Lookup): PlanNode {
  const { keys, right } = splitCondition(options, table);
  const on = Object.fromEntries(keys.map((key) => [key.left, key.right]));
  if (Object.keys(on).length === keys.length) return joinNode(left, right, { ...options, on });
  throw new FeatureloomError('INVALID_OPTION', 'One column is matched with two keys', {
    fix: 'Match each column once.',
  });
}

function changesRows({ options }: Lookup): boolean {
  return options.how !== 'left' || options.many === true;
}

function sideEffectWarning(joiner: Lookup, features: string[]): Warning {
  return {
    code: 'JOINER_CHANGES_ROWS',
    message:
      `The ${joiner.options.how} join to ${quote(definitionOf(joiner.table).name)} can drop or ` +
      `repeat rows, also for ${listed(features.map(quote), 3)}, which would not need it. Use a left join ` +
      'without "many", or append those features in a call of their own.',
  };
}
