import type {
  ColumnType,
  DeriveNode,
  FilterNode,
  PlanNode,
  SelectNode,
  ValuesNode,
} from '@featureloom/core/internal';
import { alias } from '../clauses.js';
import type { Dialect, Sql } from '../dialect.js';
import { toInstant } from '../expression/calendar.js';
import { asFloat, asInteger, constant, nullOf, withoutNaN } from '../expression/literal.js';
import { ExpressionScope } from '../expression/scope.js';
import type { SqlSource } from '../source.js';
import { keepOrder, type Compilation, type Subquery } from './compilation.js';

/** Reads a node's rows from a table. */
export function writeRead(node: PlanNode, source: SqlSource, compilation: Compilation): Subquery {
  const { statement } = compilation;
  const { dialect } = statement;
  const clock = { dialect, timeZone: statement.zone.name, share: (value: Sql): Sql => value };
  const columns = compilation.fieldsOf(node).map(({ name, type }) => {
    const given = source.columns?.get(name);
    const stored = given ?? dialect.identifier(name);
    const value =
      type === 'timestamp' && given === undefined
        ? dialect.time.microsOfEither(stored, (wallTime) => toInstant(wallTime, clock))
        : toInnerType(stored, type, dialect);
    return alias(value, statement.column(name));
  });
  const kept = keepOrder(node, source.order ?? [dialect.rowOrder], compilation);
  const name = statement.add('read', { columns: [...columns, ...kept.columns], from: source.from });
  return { name, order: kept.order };
}

function toInnerType(stored: Sql, type: ColumnType, dialect: Dialect): Sql {
  if (type === 'integer') return asInteger(stored);
  if (type === 'float') return withoutNaN(asFloat(stored));
  if (type === 'timestamp') return dialect.time.microsOf(stored);
  return type === 'unknown' ? nullOf(type, dialect) : stored;
}

export function writeValues(node: ValuesNode, compilation: Compilation): Subquery {
  const { statement } = compilation;
  const position = statement.newOrder();
  const names = [...node.schema.map(({ name }) => statement.column(name)), position];
  // SQL has no VALUES without rows, so an empty table is a row of nulls that is filtered out.
  const rows = (node.rows.length > 0 ? node.rows : [[]]).map((row, index) => [
    ...node.schema.map(({ type }, column) => constant(type, row[column] ?? null, statement)),
    String(index),
  ]);
  const from = statement.addValues('values', names, rows);
  const name =
    node.rows.length > 0
      ? from
      : statement.add('empty', { columns: names, from, where: ['false'] });
  return { name, order: compilation.isOrdered(node) ? [position] : [] };
}

export function writeFilter(node: FilterNode, compilation: Compilation): Subquery {
  const { statement } = compilation;
  const { name, order } = compilation.stepOf(node.input);
  const scope = new ExpressionScope(statement);
  const where = [scope.write(node.condition)];
  const columns = [...compilation.columnsOf(node), ...order];
  return { name: statement.add('filter', { columns, where, from: scope.over(name) }), order };
}

export function writeDerive(node: DeriveNode, compilation: Compilation): Subquery {
  const { statement } = compilation;
  const input = compilation.stepOf(node.input);
  const scope = new ExpressionScope(statement);
  const made = new Map(node.columns.map(({ name, value }) => [name, value]));
  const columns = compilation.fieldsOf(node).map(({ name }) => {
    const value = made.get(name);
    return value ? alias(scope.write(value), statement.column(name)) : statement.column(name);
  });
  const select = { columns: [...columns, ...input.order], from: scope.over(input.name) };
  return { name: statement.add('derive', select), order: input.order };
}

export function writeSelect(node: SelectNode, compilation: Compilation): Subquery {
  const { statement } = compilation;
  const input = compilation.stepOf(node.input);
  if (node.columns.every(({ source, name }) => source === name)) return input;
  const sources = new Map(node.columns.map(({ source, name }) => [name, source]));
  const columns = compilation
    .fieldsOf(node)
    .map(({ name }) => alias(statement.column(sources.get(name)!), statement.column(name)));
  const select = { columns: [...columns, ...input.order], from: input.name };
  return { name: statement.add('select', select), order: input.order };
}
