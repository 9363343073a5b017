import { FeatureloomError, joinNode, namesOf, quote, within } from '@featureloom/core/internal';
import type { PlanNode, Warning, WarningHandler } from '@featureloom/core/internal';
import type { Computation } from '@featureloom/engine/internal';
import { definitionOf } from '../definition.js';
import { listNames } from '../list-names.js';
import { filterToBounds } from '../partitions/bounds.js';
import { partitioningOf } from '../partitions/partitioning.js';
import { splitCondition } from './condition.js';
import { JoinerChoice } from './joiner-choice.js';
import type { Joining } from './joiner-choice.js';
import { distinctJoiners, onlyFilters } from './joiner.js';
import type { Joiner } from './joiner.js';

export interface Needs {
  /** The columns that all features need: the keys and the times. */
  readonly columns: readonly string[];
  readonly features: readonly {
    readonly name: string;
    readonly columns: readonly string[];
    readonly joiners: readonly Joiner[];
  }[];
}

/** `attachJoiners` for a table in memory, whose features bring their own joiners. */
export function joinNeeded(input: PlanNode, needs: Needs, computation: Computation): PlanNode {
  const joining = attachJoiners(input, [], needs, (warning) => computation.warn(warning));
  let step = joining.next();
  while (!step.done) {
    const { name, table } = step.value;
    if (!table) {
      throw new FeatureloomError('INVALID_OPTION', `The lookup ${quote(name)} is not loaded`, {
        fix: 'Append the features to a core, or give the joiner the table that load() gives.',
      });
    }
    const partitioning = partitioningOf(step.value);
    const bounds = partitioning?.byHand ?? {};
    step = joining.next(filterToBounds(computation.scan(table), partitioning, bounds));
  }
  return step.value;
}

/** Joins, once each, the features' own joiners and those of the table that supply a needed column. */
export function* attachJoiners(
  input: PlanNode,
  available: readonly Joiner[],
  needs: Needs,
  warn: WarningHandler,
): Joining<PlanNode> {
  const all = distinctJoiners([...available, ...needs.features.flatMap(({ joiners }) => joiners)]);
  const choice = new JoinerChoice(input.schema, all, warn);
  const shared = yield* choice.require(needs.columns, available.filter(onlyFilters));
  const required: Set<Joiner>[] = [];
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
    const table = yield* attachJoiners(yield lookup, lookup.options.joiners ?? [], inner, warn);
    node = within({ place: `the join to ${quote(lookup.name)}` }, () => join(node, table, joiner));
  }
  return node;
}

function join(left: PlanNode, table: PlanNode, { options }: Joiner): PlanNode {
  const { keys, right } = splitCondition(options, table);
  const on = Object.fromEntries(keys.map((key) => [key.left, key.right]));
  if (Object.keys(on).length === keys.length) return joinNode(left, right, { ...options, on });
  throw new FeatureloomError('INVALID_OPTION', 'One column is matched with two keys', {
    fix: 'Match each column once.',
  });
}

function changesRows({ options }: Joiner): boolean {
  return options.how !== 'left' || options.many === true;
}

function sideEffectWarning(joiner: Joiner, features: string[]): Warning {
  return {
    code: 'JOINER_CHANGES_ROWS',
    message:
      `The ${joiner.options.how} join to ${quote(definitionOf(joiner.table).name)} can drop or ` +
      `repeat rows, also for ${listNames(features)}, which would not need it. Use a left join ` +
      'without "many", or append those features in a call of their own.',
  };
}
