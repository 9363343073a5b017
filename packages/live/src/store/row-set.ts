import { namesOf, type ColumnType, type Schema } from '@featureloom/core/internal';
import { NumberColumn, buildColumn, lazyRelation } from '@featureloom/engine/internal';
import type { Cell, Column, NumberType, Relation } from '@featureloom/engine/internal';
import { Slab } from './slab.js';

/** A column as the engine's cells. Floats hold all but text, lists and integers beyond 2^53. */
export type Cells = Float64Array | readonly Cell[];

/** Rows of one stored table, with its columns in their stored order. */
export interface RowSet {
  readonly length: number;
  /** Each row's place in the order of its table, which no other row has. Loaded rows are below 0. */
  readonly sequences: Float64Array;
  cells(column: number): Cells;
}

/** Some rows of a set. */
export interface PickedRows {
  readonly source: RowSet;
  readonly rows: ArrayLike<number>;
}

const MANY_ROWS = 1000;

/** The long columns that cells were taken from, which need not find their distinct texts again. */
const textColumns = /* @__PURE__ */ new WeakMap<Cells, Column>();
const passingArrays = /* @__PURE__ */ new Slab();

export function rowSetOf(sequences: Float64Array, make: (column: number) => Cells): RowSet {
  const columns: Cells[] = [];
  return {
    length: sequences.length,
    sequences,
    cells: (column) => (columns[column] ??= make(column)),
  };
}

export function allRows(source: RowSet): PickedRows {
  return { source, rows: risingRows(source.length) };
}

function risingRows(length: number): Int32Array {
  const rows = new Int32Array(length);
  for (let row = 0; row < length; row++) rows[row] = row;
  return rows;
}

export function rowsWhere(source: RowSet, holds: (row: number) => boolean): PickedRows {
  const rows: number[] = [];
  for (let row = 0; row < source.length; row++) if (holds(row)) rows.push(row);
  return { source, rows };
}

/** The picked rows, end to end. */
export function gatherRows(parts: readonly PickedRows[]): RowSet {
  const filled = parts.filter(({ rows }) => rows.length > 0);
  const sequences = gatherCells(filled, (source) => source.sequences) as Float64Array;
  return rowSetOf(sequences, (column) => gatherCells(filled, (source) => source.cells(column)));
}

export function gatherCells(
  parts: readonly PickedRows[],
  cellsIn: (source: RowSet) => Cells,
): Cells {
  const columns = parts.map(({ source }) => cellsIn(source));
  const length = parts.reduce((total, { rows }) => total + rows.length, 0);
  let next = 0;
  if (columns.every((cells) => cells instanceof Float64Array)) {
    const floats = passingArrays.floats(length);
    parts.forEach(({ rows }, part) => {
      const cells = columns[part];
      for (let index = 0; index < rows.length; index++) floats[next++] = cells[rows[index]];
    });
    return floats;
  }
  const gathered = new Array<Cell>(length);
  parts.forEach(({ rows }, part) => {
    for (let index = 0; index < rows.length; index++)
      gathered[next++] = cellAt(columns[part], rows[index]);
  });
  return gathered;
}

export function cellAt(cells: Cells, row: number): Cell {
  const cell = cells[row];
  return cell === cell ? cell : null;
}

function cellsOf(column: Column): Cells {
  if (column.kind === 'number' && column.type !== 'unknown') return column.values;
  const cells = new Array<Cell>(column.length);
  for (let row = 0; row < cells.length; row++) cells[row] = column.cell(row);
  if (column.kind === 'text' && column.length > MANY_ROWS) textColumns.set(cells, column);
  return cells;
}

function columnOf(cells: Cells, type: ColumnType): Column {
  if (cells instanceof Float64Array && cells.length > 0)
    return new NumberColumn(type as NumberType, cells);
  return textColumns.get(cells) ?? buildColumn(type, cells.length, (row) => cells[row]);
}

export function relationOfRows(rows: RowSet, columns: Schema): Relation {
  return lazyRelation(columns, rows.length, (name) => {
    const column = columns.findIndex((field) => field.name === name);
    return columnOf(rows.cells(column), columns[column].type);
  });
}

/** The rows of a relation, numbered from `firstSequence`. */
export function rowsOfRelation(relation: Relation, columns: Schema, firstSequence: number): RowSet {
  const names = namesOf(columns);
  const sequences = new Float64Array(relation.rowCount);
  for (let row = 0; row < sequences.length; row++) sequences[row] = firstSequence + row;
  return rowSetOf(sequences, (column) => cellsOf(relation.column(names[column])));
}

/** In the order of their table. */
export function inTableOrder(source: RowSet): RowSet {
  const { sequences } = source;
  if (sequences.every((sequence, row) => row === 0 || sequences[row - 1] < sequence)) return source;
  const rows = risingRows(source.length);
  return gatherRows([
    { source, rows: rows.sort((one, other) => sequences[one] - sequences[other]) },
  ]);
}
