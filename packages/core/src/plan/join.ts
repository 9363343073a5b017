import {
  FeatureloomError,
  checkChoice,
  checkOptionNames,
  invalidOption,
  quote,
  within,
} from '../errors.js';
import type { Warning } from '../errors.js';
import type { Expression } from '../expression/builder.js';
import { exactField, findField, type Field, type Schema } from '../schema.js';
import { parseDuration } from '../time/duration.js';
import { resolveMaxRows } from './growth.js';
import { resolveKeyPairs, resolveTime, toKeyPairs, type KeyInput } from './keys.js';
import type { AsOf, JoinNode, JoinType, KeyPair, PlanNode, Renaming } from './nodes.js';

export const JOIN_TYPES = ['left', 'inner', 'right', 'full', 'semi', 'anti'] as const;
export const ALL_JOIN_TYPES = [...JOIN_TYPES, 'cross'] as const;

/** Matches each row with the version of a changing dimension that held at the row's moment. */
export interface AsOfOptions {
  /** The left table's column with the moment. */
  readonly time: string;
  /** The right table's time: its latest row before the moment matches. Defaults to `time`. */
  readonly rightTime?: string;
  /** Lets a right row at the moment itself match. */
  readonly inclusive?: boolean;
  /** The greatest age of a match, such as `7d`. */
  readonly tolerance?: string;
  /** Instead of the three above: a right row holds over `[validFrom, validTo)`. */
  readonly validFrom?: string;
  /** Null means that the row still holds. */
  readonly validTo?: string;
}

export interface JoinOptions {
  /** A name, a list, or `{ left: right }`. The key appears once, under its left name. */
  readonly on?: KeyInput;
  /** Defaults to `left`. `cross` gives every pair of rows, and takes no key. */
  readonly how?: JoinType;
  /** Allows a right key to occur twice, which repeats left rows. */
  readonly many?: boolean;
  /** Put, as it stands, before the name of each column from the right. */
  readonly prefix?: string;
  readonly asOf?: AsOfOptions;
  /** For a cross join: a result of more rows is refused. Defaults to a billion. */
  readonly maxRows?: number;
}

export function joinNode(left: PlanNode, right: PlanNode, options: JoinOptions): PlanNode {
  checkOptionNames(options, ['on', 'how', 'many', 'prefix', 'asOf', 'maxRows']);
  const { many = false, prefix = '' } = options;
  const how = within({ path: ['how'] }, () =>
    checkChoice('join', options.how ?? 'left', ALL_JOIN_TYPES),
  );
  checkCrossOptions(options);
  const keys = within({ path: ['on'] }, () => resolveJoinKeys(left, right, options));
  const asOf = within({ path: ['asOf'] }, () => resolveAsOf(left, right, options));
  const hidden = new Set(keys.map((key) => key.right));
  // The right time would clash with a left time of the same name, unless a prefix tells them apart.
  const { time, rightTime = time, validFrom } = options.asOf ?? {};
  if (rightTime && rightTime === time && !validFrom && !prefix) {
    hidden.add(findField(right.schema, rightTime).name);
  }
  const filters = how === 'semi' || how === 'anti';
  const added = filters ? [] : right.schema.filter((field) => !hidden.has(field.name));
  const rightColumns = added.map(({ name }) => ({ source: name, name: prefix + name }));
  checkNoClash(left.schema, rightColumns);
  const schema = [
    ...(how === 'right' || how === 'full' ? widenKeys(left, right, keys) : left.schema),
    ...added.map(({ name, type }) => ({ name: prefix + name, type })),
  ];
  return {
    kind: 'join',
    left,
    right,
    keys,
    ...(how === 'cross'
      ? { how: 'inner', many: true, maxRows: resolveMaxRows(options.maxRows) }
      : { how, many }),
    ...(asOf && { asOf }),
    rightColumns,
    schema,
  };
}

function checkCrossOptions(options: JoinOptions): void {
  const isCross = options.how === 'cross';
  const foreign = isCross ? (['on', 'many', 'asOf'] as const) : (['maxRows'] as const);
  const given = foreign.find((option) => options[option] !== undefined);
  if (given === undefined) return;
  const problem = `"${given}" has no meaning ${isCross ? 'for' : 'but for'} a cross join`;
  throw invalidOption(given, problem, 'Remove it.');
}

function resolveJoinKeys(left: PlanNode, right: PlanNode, options: JoinOptions): KeyPair[] {
  const pairs = toKeyPairs(options.on ?? []);
  if (pairs.length === 0 && !options.asOf && options.how !== 'cross') {
    throw new FeatureloomError('INVALID_OPTION', 'The join has no key', {
      fix: 'Name the key columns with "on", or set "how: cross" for every pair of rows.',
    });
  }
  return resolveKeyPairs(
    pairs,
    { schema: left.schema, place: 'the left table' },
    { schema: right.schema, place: right.kind === 'scan' ? quote(right.table) : 'the right table' },
  );
}

function resolveAsOf(left: PlanNode, right: PlanNode, options: JoinOptions): AsOf | undefined {
  if (!options.asOf) return undefined;
  checkAsOfOptions(options, options.asOf);
  const { time, rightTime = time, inclusive = false, tolerance, validFrom, validTo } = options.asOf;
  const leftTime = resolveTime(left.schema, 'time', time);
  if (validFrom !== undefined) {
    return {
      leftTime,
      rightTime: resolveTime(right.schema, 'validFrom', validFrom),
      inclusive: true,
      ...(validTo !== undefined && { validTo: resolveTime(right.schema, 'validTo', validTo) }),
    };
  }
  return {
    leftTime,
    rightTime: resolveTime(right.schema, 'rightTime', rightTime),
    inclusive,
    ...(tolerance !== undefined && {
      tolerance: within({ path: ['tolerance'] }, () => parseDuration(tolerance)),
    }),
  };
}

function checkAsOfOptions({ how, many }: JoinOptions, asOf: AsOfOptions): void {
  checkOptionNames(asOf, ['time', 'rightTime', 'inclusive', 'tolerance', 'validFrom', 'validTo']);
  const refuse = (problem: string, fix: string): never => {
    throw new FeatureloomError('INVALID_OPTION', problem, { fix });
  };
  if (many || how === 'right' || how === 'full') {
    refuse(
      'An as-of join finds one match for each left row',
      'Use a left or inner join, without "many".',
    );
  }
  if (asOf.validTo !== undefined && asOf.validFrom === undefined) {
    refuse('"validTo" is given alone', 'Add "validFrom".');
  }
  const latestOptions = [asOf.rightTime, asOf.inclusive, asOf.tolerance];
  if (asOf.validFrom !== undefined && latestOptions.some((option) => option !== undefined)) {
    refuse(
      '"validFrom" decides the match alone',
      'Remove "rightTime", "inclusive" and "tolerance".',
    );
  }
}

function checkNoClash(left: Schema, added: readonly Renaming[]): void {
  const clashes = added.filter(({ name }) => exactField(left, name)).map(({ name }) => quote(name));
  if (clashes.length === 0) return;
  throw new FeatureloomError('DUPLICATE_NAME', `Both tables have ${clashes.join(', ')}`, {
    fix: 'Set "prefix" on the join, or rename or drop the column first.',
  });
}

/** Key columns that also take the right table's values need a type that holds both sides. */
function widenKeys(left: PlanNode, right: PlanNode, keys: readonly KeyPair[]): Field[] {
  return left.schema.map((field) => {
    const key = keys.find((pair) => pair.left === field.name);
    const type = key ? findField(right.schema, key.right).type : field.type;
    const isWider = field.type === 'unknown' || type === 'float' || type === 'timestamp';
    return isWider ? { name: field.name, type } : field;
  });
}

export interface JoinerOptions extends Omit<JoinOptions, 'on' | 'maxRows'> {
  /**
   * A column's name, a list, `{ left: right }`, or a condition: equal columns joined by `and`. A part
   * of the condition that reads only the joined table narrows that table.
   */
  readonly on?: JoinOptions['on'] | Expression<'boolean'>;
}

/** What messages call the right side of a join. */
export function rightTable({ right }: JoinNode): string {
  return right.kind === 'scan' ? `table ${quote(right.table)}` : 'the right table';
}

export function emptyJoinWarning(node: JoinNode): Warning {
  if (node.maxRows !== undefined) {
    const message = `The cross join gives no row, since ${rightTable(node)} has none.`;
    return { code: 'EMPTY_JOIN', message };
  }
  const on = node.keys.map((key) => quote(key.left)).join(', ') || 'time';
  const message = `The join with ${rightTable(node)} on ${on} matches no row. Check that both sides write the key the same way.`;
  return { code: 'EMPTY_JOIN', message };
}
