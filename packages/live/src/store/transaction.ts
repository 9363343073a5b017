import type { StoreContents } from './contents.js';
import { ALL_POSITIONS } from './forest.js';
import { encodeHead, type StoreCounters, type StoreLayout } from './head.js';
import { allRows, gatherRows, rowsWhere, type PickedRows, type RowSet } from './row-set.js';
import { HEAD_RECORD, type RecordChanges } from './store.js';
import type { TableTrees, TreeEdit } from './table-trees.js';
import { TreeWriter } from './tree-writer.js';

/** One write. What it reads is the store as it was before, so it changes each table once. */
export class StoreTransaction {
  contents!: StoreContents;
  layout!: StoreLayout;
  counters!: StoreCounters;
  #writer!: TreeWriter;

  constructor(
    contents: StoreContents,
    private readonly changes: RecordChanges,
  ) {
    this.switchTo(contents);
  }

  /** The stored rows that have the key of one of these. */
  rowsReplacedBy(table: TableTrees, rows: RowSet): PickedRows[] {
    if (table.layout.key.length === 0) return [];
    const { forest, view } = this.contents;
    const root = forest.root(view, table.mainTree);
    const found: PickedRows[] = [];
    table.mainPositions(rows).forEach((position, row) => {
      const key = table.keyAt(rows, row);
      forest.visitLeaves(view, root, [position, position], (leaf) => {
        const isSame = (own: number): boolean =>
          leaf.positions[own] === position && table.keyAt(leaf, own) === key;
        found.push(rowsWhere(leaf, isSame));
        return true;
      });
    });
    return found;
  }

  /** A row may be among the removed ones twice. */
  change(table: TableTrees, removed: readonly PickedRows[], added?: RowSet): void {
    const removedCount = removed.reduce((total, { rows }) => total + rows.length, 0);
    const rows = gatherRows(added ? [...removed, allRows(added)] : removed);
    this.apply(table.edits(rows, removedCount));
    this.counters.tables[table.number].revision++;
  }

  /** Goes on in another generation, whose head this write then becomes. */
  switchTo(contents: StoreContents): void {
    const { nextId, tables } = contents.counters;
    this.contents = contents;
    this.layout = contents.shape.layout;
    this.counters = { nextId, tables: tables.map((table) => ({ ...table })) };
    this.#writer = new TreeWriter(contents.forest, contents.view, this.changes, this.counters);
  }

  apply(edits: Iterable<TreeEdit>): void {
    for (const edit of edits) this.#writer.edit(...edit);
  }

  finish(): void {
    this.changes.set(HEAD_RECORD, encodeHead(this.layout, this.counters));
  }
}

export function rowsOfTable({ forest, view }: StoreContents, table: TableTrees): PickedRows[] {
  return forest.rowsIn(view, table.mainTree, ALL_POSITIONS);
}
