import {
  castTo,
  convert,
  foldName,
  isNumeric,
  isTemporal,
  quote,
  scanNode,
  typedDeriveNode,
} from '@featureloom/core/internal';
import type {
  ColumnType,
  Field,
  PlanNode,
  Schema,
  TypedExpression,
} from '@featureloom/core/internal';
import type { FittedState, FittedTable } from '../state/fitted-state.js';

type FittedColumn = FittedTable['columns'][number];

/** Finds what a column was when the spec was fitted, despite letter case and stray spaces. */
export function fittedColumns(
  state: FittedState | undefined,
  table: string,
): (name: string) => FittedColumn | undefined {
  const columns = state?.tables.find(({ name }) => name === table)?.columns ?? [];
  const exact = new Map(columns.map((column) => [column.name, column]));
  const folded = new Map(columns.map((column) => [foldName(column.name), column]));
  return (name) => exact.get(name) ?? folded.get(foldName(name));
}

/**
 * Reads a table. A few rows to score may look like another type than the whole training table did,
 * so with `state` each column gets its fitted type where that loses nothing.
 */
export function scanTable(table: string, schema: Schema, state?: FittedState): PlanNode {
  const fitted = fittedColumns(state, table);
  const columns = schema.flatMap((field) => {
    const value = asType(field, fitted(field.name)?.type ?? field.type);
    return value ? [{ name: field.name, value }] : [];
  });
  return typedDeriveNode(scanNode(table, schema), columns);
}

function asType(field: Field, wanted: ColumnType): TypedExpression | undefined {
  const { type } = field;
  if (type === wanted || wanted === 'unknown') return undefined;
  const column: TypedExpression = { kind: 'column', ...field };
  if (type === 'string' && isTemporal(wanted)) {
    return convert(column, wanted as 'date' | 'timestamp', quote(field.name));
  }
  const isWider =
    type === 'unknown' ||
    (type === 'integer' && wanted === 'float') ||
    (type === 'date' && wanted === 'timestamp') ||
    (wanted === 'string' && (isNumeric(type) || type === 'boolean'));
  return isWider ? castTo(column, wanted) : undefined;
}
