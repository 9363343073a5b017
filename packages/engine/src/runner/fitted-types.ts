import {
  castTo,
  convert,
  foldName,
  isNumeric,
  isTemporal,
  quote,
  typedDeriveNode,
  type ColumnType,
  type Field,
  type FittedColumn,
  type PlanNode,
  type TypedExpression,
} from '@featureloom/core/internal';

/** Finds what a column was when the spec was fitted, despite letter case and stray spaces. */
export function fittedColumns(
  columns: readonly FittedColumn[] = [],
): (name: string) => FittedColumn | undefined {
  const exact = new Map(columns.map((column) => [column.name, column]));
  const folded = new Map(columns.map((column) => [foldName(column.name), column]));
  return (name) => exact.get(name) ?? folded.get(foldName(name));
}

const GROUPED_BY_POINT = /^\s*[-+]?[1-9]\d{0,2}\.\d{3}\s*$/;

/** Rows have numbers as programs write them, so `2.500` would be 2.5 where a file gave 2500. */
export function ambiguousNumber({ notation }: FittedColumn, values: readonly unknown[]): unknown {
  if (notation?.decimal !== ',') return undefined;
  return values.find((value) => typeof value === 'string' && GROUPED_BY_POINT.test(value));
}

/**
 * A few rows to score may look like another type than the whole training table did, so each column
 * gets its fitted type where that loses nothing.
 */
export function withFittedTypes(scan: PlanNode, asFitted: readonly FittedColumn[]): PlanNode {
  const fitted = fittedColumns(asFitted);
  const columns = scan.schema.flatMap((field) => {
    const value = asType(field, fitted(field.name)?.type ?? field.type);
    return value ? [{ name: field.name, value }] : [];
  });
  return typedDeriveNode(scan, columns);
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
