import {
  FeatureloomError,
  NULL,
  call,
  cast,
  column,
  deriveNode,
  dropNode,
  findKeyField,
  isNumeric,
  isTemporal,
  joinNode,
  quote,
  typedLiteral,
  valuesNode,
  type ColumnType,
  type ExpressionNode,
  type Field,
  type PlanNode,
  type Rows,
  type Schema,
  type Value,
} from '@featureloom/core/internal';
import { ScratchNames } from '../scratch-names.js';
import { stateFault } from '../state.js';

/** What was learned for each group. A row has the keys, then one value of each type. */
export interface LearnedTable {
  readonly keys: Schema;
  readonly types: readonly ColumnType[];
  readonly rows: Rows;
  /** For the leak warning: how a row's values depend on later rows, as a clause. */
  readonly lookAhead?: string;
}

interface JoinKey {
  readonly type: ColumnType;
  readonly left: ExpressionNode;
  readonly right: (row: readonly Value[]) => Value;
}

/** A column, made fit to compare with what was learned from it. */
export function learnedColumn(schema: Schema, learned: Field): ExpressionNode {
  const { name, type } = findKeyField(schema, learned.name);
  const both = [type, learned.type];
  const isAlike = type === learned.type || both.every(isNumeric) || both.every(isTemporal);
  if (isAlike || both.includes('unknown')) return column(name);
  // A small file of codes may hold only those that look like numbers.
  if (learned.type === 'string' && type === 'integer') return cast(column(name), 'string');
  const problem = `Column ${quote(name)} is ${type}, but was ${learned.type} when it was fitted`;
  throw new FeatureloomError('TYPE_MISMATCH', problem, {
    fix: 'Give it the same type in both tables.',
  });
}

/**
 * Lets `use` build on each row's learned values, which are null for a group that was not seen.
 * `outputs` are the columns that it adds. Null keys are a group.
 */
export function lookUp(
  input: PlanNode,
  { keys, types, rows, lookAhead }: LearnedTable,
  outputs: readonly string[],
  use: (joined: PlanNode, values: readonly ExpressionNode[]) => PlanNode,
): PlanNode {
  const joinKeys = keys.flatMap((key, position) => keysOf(input.schema, key, position, rows));
  if (rows.length === 0)
    return use(
      input,
      types.map(() => NULL),
    );
  if (rows.some((row) => row.length !== keys.length + types.length)) {
    throw stateFault('has a group with too few or too many values');
  }
  const names = new ScratchNames(input.schema, outputs);
  const on = joinKeys.map((key) => ({ ...key, name: names.next() }));
  const values = types.map((type) => ({ name: names.next(), type }));
  const left = deriveNode(
    input,
    on.map(({ name, left }) => ({ name, value: left })),
  );
  const right = valuesNode(
    [...on.map(({ name, type }) => ({ name, type })), ...values],
    rows.map((row) => [...on.map((key) => key.right(row)), ...row.slice(keys.length)]),
  );
  const joined = joinNode(left, { ...right, lookAhead }, { on: on.map(({ name }) => name) });
  return dropNode(
    use(
      joined,
      values.map(({ name }) => column(name)),
    ),
    names.given,
  );
}

/** Null joins nothing, so a key with nulls joins as two: whether it is null, and a stand-in. */
function keysOf(schema: Schema, key: Field, position: number, rows: Rows): JoinKey[] {
  const left = learnedColumn(schema, key);
  if (rows.every((row) => row[position] !== null)) {
    return [{ type: key.type, left, right: (row) => row[position] }];
  }
  const isNull: JoinKey = {
    type: 'boolean',
    left: call('is_null', left),
    right: (row) => row[position] === null,
  };
  const standIn = rows.find((row) => row[position] !== null)?.[position];
  if (standIn === undefined) return [isNull];
  const filled = call('coalesce', left, typedLiteral(key.type, standIn));
  return [isNull, { type: key.type, left: filled, right: (row) => row[position] ?? standIn }];
}
