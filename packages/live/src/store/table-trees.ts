import { parseExpression, resolveExpression } from '@featureloom/core/internal';
import type { TypedExpression } from '@featureloom/core/internal';
import { encodeKeys, evaluate, floatsOf, sortByGroupAndTime } from '@featureloom/engine/internal';
import type { KernelContext } from '@featureloom/engine/internal';
import type { IndexLayout, TableLayout } from './head.js';
import { hashOfText, partOf, partsAt } from './key-text.js';
import { relationOfRows, type RowSet } from './row-set.js';
import type { RowEdits } from './tree-writer.js';

export interface StoredIndex {
  /** The start of the names of its trees. */
  readonly prefix: string;
  readonly keys: readonly TypedExpression[];
  readonly time: TypedExpression | undefined;
}

/** The edits of one tree. */
export type TreeEdit = readonly [tree: string, edits: RowEdits, order: Int32Array];

export function indexText({ keys, time }: IndexLayout): string {
  return JSON.stringify([keys, time]);
}

/** Says in which trees, and where in them, a table's rows are. Each index holds whole rows. */
export class TableTrees {
  /** Holds every row once, by its key or else by its sequence. */
  readonly mainTree: string;
  /** By their `indexText`. */
  readonly indexes: ReadonlyMap<string, StoredIndex>;
  readonly #keyColumns: readonly number[];

  constructor(
    readonly layout: TableLayout,
    readonly number: number,
    private readonly context: KernelContext,
  ) {
    const { columns, key, indexes } = layout;
    const typed = (text: string): TypedExpression =>
      resolveExpression(parseExpression(text), columns);
    this.mainTree = `${number}`;
    this.#keyColumns = key.map((name) => columns.findIndex((field) => field.name === name));
    this.indexes = new Map(
      indexes.map((index, position) => [
        indexText(index),
        {
          prefix: `${number}.${position}/`,
          keys: index.keys.map(typed),
          time: index.time === undefined ? undefined : typed(index.time),
        },
      ]),
    );
  }

  keyAt(rows: RowSet, row: number): string {
    return this.#keyColumns.map((column) => partOf(rows.cells(column)[row])).join();
  }

  /** In the main tree. A key that is one number keeps its order, so that rising ids fill one leaf. */
  mainPositions(rows: RowSet): Float64Array {
    if (this.#keyColumns.length === 0) return rows.sequences;
    const [first] = this.#keyColumns;
    const isNumber = this.#keyColumns.length === 1 && this.layout.columns[first].type !== 'string';
    const cells = rows.cells(first);
    return rows.sequences.map((_, row) =>
      isNumber ? Number(cells[row]) : hashOfText(this.keyAt(rows, row)),
    );
  }

  /** In an index. Rows without a time come last. */
  positionsIn({ time }: StoredIndex, rows: RowSet): Float64Array {
    if (!time) return rows.sequences;
    const times = floatsOf(evaluate(time, relationOfRows(rows, this.layout.columns), this.context));
    return times.includes(NaN) ? times.map((one) => (one === one ? one : Infinity)) : times;
  }

  *edits(rows: RowSet, removedCount: number): Generator<TreeEdit> {
    if (rows.length === 0) return;
    const positions = this.mainPositions(rows);
    const { order } = sortByGroupAndTime(new Int32Array(rows.length), 1, positions);
    const columnCount = this.layout.columns.length;
    yield [this.mainTree, { rows, positions, removedCount, columnCount }, order];
    for (const index of this.indexes.values()) yield* this.editsOf(index, rows, removedCount);
  }

  *editsOf(index: StoredIndex, rows: RowSet, removedCount: number): Generator<TreeEdit> {
    const { columns } = this.layout;
    const relation = relationOfRows(rows, columns);
    const keys = index.keys.map((key) => evaluate(key, relation, this.context));
    const { codes, count } = encodeKeys(keys, rows.length, 'any');
    const positions = this.positionsIn(index, rows);
    const edits = { rows, positions, removedCount, columnCount: columns.length };
    const { order, starts } = sortByGroupAndTime(codes, count, positions);
    for (let code = 0; code < count; code++) {
      const own = order.subarray(starts[code], starts[code + 1]);
      if (own.length > 0) yield [index.prefix + partsAt(keys, own[0]).join(), edits, own];
    }
  }
}
