import { formatDay, formatInstant } from '@featureloom/core/internal';
import type { ColumnType, Rows, Value } from '@featureloom/core/internal';
import type { Cell } from '../columns/column.js';
import type { Relation } from './relation.js';
import { toRelation, type TableInput } from './to-relation.js';

/** A small table as JSON values. */
export function rowsOf(table: TableInput): Rows {
  return rowsOfRelation(toRelation(table));
}

export function rowsOfRelation(relation: Relation): Rows {
  const columns = relation.schema.map(({ name }) => relation.column(name));
  return Array.from({ length: relation.rowCount }, (_, row) =>
    columns.map((column) => valueOfCell(column.cell(row), column.type)),
  );
}

export function valueOfCell(cell: Cell, type: ColumnType): Value {
  if (cell === null || typeof cell === 'string') return cell;
  if (typeof cell === 'object') return JSON.stringify(cell);
  if (typeof cell === 'bigint') {
    return Number.isSafeInteger(Number(cell)) ? Number(cell) : String(cell);
  }
  if (type === 'date') return formatDay(cell);
  if (type === 'timestamp') return formatInstant(cell);
  if (!Number.isFinite(cell)) return String(cell);
  return type === 'boolean' ? cell !== 0 : cell + 0;
}
