import { findField, rightTable } from '@featureloom/core/internal';
import type { JoinNode, PlanNode, TypedExpression } from '@featureloom/core/internal';
import { alias, isPresent, when } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { ExpressionScope } from '../expression/scope.js';
import { raise, type Problem } from '../faults.js';
import type { Statement } from '../statement.js';
import type { Compilation, Subquery } from './compilation.js';
import { describeKey, keyValue, matchKeys } from './keys.js';

export interface Side extends Subquery {
  readonly columns: readonly string[];
}

/** The two tables of a join. For an as-of join they have `_time`, and the right may have `_end`. */
export interface Sides {
  readonly left: Side;
  readonly right: Side;
  /** Columns of both sides that must be equal. */
  readonly keys: readonly string[];
  readonly conditions: readonly Sql[];
  /** Where unmatched right rows are kept: the right column that fills each left key. */
  readonly fillers: ReadonlyMap<string, string>;
  /** There, too: a left column that is never null. */
  readonly isLeftRow?: string;
}

export function prepareSides(node: JoinNode, compilation: Compilation): Sides {
  const { statement } = compilation;
  const matched = matchKeys(node.keys, node.left.schema, node.right.schema);
  const keys = matched.map(() => statement.newName('key'));
  const keepsRight = node.how === 'right' || node.how === 'full';
  const filled = keepsRight ? matched : [];
  const fillers = new Map(filled.map(({ left }) => [left.name, statement.newName('filler')]));
  const typeOf = (name: string): JoinNode['schema'][number]['type'] =>
    findField(node.schema, name).type;
  const time = (
    name: string,
    value: TypedExpression | undefined,
    scope: ExpressionScope,
  ): [string, Sql][] => (value ? [[name, scope.write(value)]] : []);
  const left = prepareSide('left', node.left, compilation, (scope) => [
    ...matched.map((key, at): [string, Sql] => [keys[at], keyValue(key.left, key.type, scope)]),
    ...filled.map(({ left: { name, type } }): [string, Sql] => [
      statement.column(name),
      scope.read(name, type, typeOf(name)),
    ]),
    ...(keepsRight ? [['_is_left', 'true'] as [string, Sql]] : []),
    ...time('_time', node.asOf?.leftTime, scope),
  ]);
  const right = prepareSide('right', node.right, compilation, (scope) => [
    ...matched.map((key, at): [string, Sql] => [keys[at], keyValue(key.right, key.type, scope)]),
    ...filled.map((key): [string, Sql] => [
      fillers.get(key.left.name)!,
      scope.read(key.right.name, key.right.type, typeOf(key.left.name)),
    ]),
    ...time('_time', node.asOf?.rightTime, scope),
    ...time('_end', node.asOf?.validTo, scope),
  ]);
  return {
    left,
    right,
    keys,
    conditions: [],
    fillers,
    isLeftRow: keepsRight ? '_is_left' : undefined,
  };
}

/** A node's rows, with columns added or replaced. */
function prepareSide(
  stem: string,
  node: PlanNode,
  compilation: Compilation,
  make: (scope: ExpressionScope) => [name: string, value: Sql][],
): Side {
  const { statement } = compilation;
  const { name: input, order } = compilation.stepOf(node);
  const scope = new ExpressionScope(statement);
  const kept = [...compilation.columnsOf(node), ...order].map((name) => [name, name] as const);
  const values = new Map([...kept, ...make(scope)]);
  const columns = [...values].map(([name, value]) => alias(value, name));
  const name = statement.add(stem, { columns, from: scope.over(input) });
  return { name, order, columns: [...values.keys()] };
}

export function rightKey(node: JoinNode, scope: ExpressionScope): Problem {
  return describeKey(
    node.keys.map((key) => findField(node.right.schema, key.right)),
    scope,
  );
}

export interface KeyFault {
  /** A step with a row for each fault. */
  readonly rows: string;
  readonly describe: (scope: ExpressionScope) => Problem;
  readonly fix: string;
}

/** A side that stops the query if there is a fault, also in a key that nothing matches. */
export function guardSide(side: Side, fault: KeyFault, statement: Statement): Side {
  const { dialect } = statement;
  const scope = new ExpressionScope(statement);
  const parts = fault.describe(scope).filter((part) => part !== '');
  const text = parts.map((part) => (typeof part === 'string' ? dialect.text(part) : part.sql));
  const problems = statement.add('problems', {
    columns: [alias(text.join(' || '), '_problem')],
    from: scope.over(fault.rows),
  });
  const stop = raise(dialect, 'DUPLICATE_KEY', [{ sql: 'min(_problem)' }], fault.fix);
  const where = [`(SELECT ${when('count(*) > 0', stop, 'true')} FROM ${problems})`];
  return { ...side, name: statement.add('checked', { columns: ['*'], from: side.name, where }) };
}

export function checkUniqueKeys(node: JoinNode, sides: Sides, { statement }: Compilation): Sides {
  if (node.many || node.how === 'semi' || node.how === 'anti') return sides;
  const { keys, right } = sides;
  const shown = [...new Set(node.keys.map((key) => statement.column(key.right)))];
  const rows = statement.add('repeated', {
    columns: shown.map((name) => alias(`min(${name})`, name)),
    from: right.name,
    where: keys.map(isPresent),
    groupBy: keys,
    having: 'count(*) > 1',
  });
  const fault: KeyFault = {
    rows,
    describe: (scope) => [
      'The key ',
      ...rightKey(node, scope),
      ` occurs twice in ${rightTable(node)}`,
    ],
    fix: 'Keep one row for each key, or set "many: true" to repeat the left rows.',
  };
  return { ...sides, right: guardSide(right, fault, statement) };
}
