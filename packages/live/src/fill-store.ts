// A load builds a new generation beside the one in use, in many writes that no reader sees. One last
// write carries the added rows over and makes it the store's. So a load is never half there, and
// `add` and `get` go on meanwhile.

import { FeatureloomError, namesOf, quote } from '@featureloom/core/internal';
import type { Warning, WarningHandler } from '@featureloom/core/internal';
import type { Relation } from '@featureloom/engine/internal';
import type { LiveLoadOptions } from './live.js';
import type { LiveStore } from './live-store.js';
import type { Retention } from './retention.js';
import { lackingColumn } from './store-needs.js';
import { shapeOf, type StoreContents, type StoreShape } from './store/contents.js';
import { Forest } from './store/forest.js';
import { randomName, type Expiry, type StoreCounters, type TableLayout } from './store/head.js';
import { lastOfKeys } from './store/last-of-keys.js';
import { gatherRows, inTableOrder, rowSetOf, rowsOfRelation, rowsWhere } from './store/row-set.js';
import type { RowSet } from './store/row-set.js';
import type { NamedRecord, RecordChanges } from './store/store.js';
import type { TableTrees } from './store/table-trees.js';
import { rowsOfTable, type StoreTransaction } from './store/transaction.js';
import { TreeWriter } from './store/tree-writer.js';

const RECORDS_AT_ONCE = 10_000;

export class StoreFiller {
  readonly #forest = new Forest(randomName());
  readonly #counters: StoreCounters;

  constructor(
    private readonly store: LiveStore,
    private readonly retention: Retention,
    private readonly options: LiveLoadOptions,
    private readonly warn: WarningHandler,
  ) {
    this.#counters = store.emptyCounters();
  }

  /** `tables` has the rows of each needed table. */
  async fill(tables: readonly Relation[]): Promise<void> {
    const { store } = this;
    const { generation } = this.#forest;
    const { layout, contents } = await store.writeAny((transaction) => {
      const { spare } = transaction.layout;
      transaction.layout = {
        ...transaction.layout,
        spare: [...spare, generation],
        loading: generation,
      };
      return transaction;
    });
    const shape = shapeOf({
      ...layout,
      generation,
      timeZone: store.timeZone,
      tables: store.needed,
    });
    try {
      for (const table of shape.tables.values()) await this.#stage(table, tables[table.number]);
      const doubtful = await store.writeAny((transaction) => {
        this.#checkUndisturbed(transaction.contents, contents.view.session);
        return this.#switch(transaction, shape);
      });
      doubtful.forEach(this.warn);
    } finally {
      await this.#sweep();
    }
  }

  async #stage(table: TableTrees, relation: Relation): Promise<void> {
    const { name, columns } = table.layout;
    let rows = lastOfKeys(table, rowsOfRelation(relation, columns, -relation.rowCount));
    const expiry = this.retention.expiryWith(table, rows, undefined);
    this.#counters.tables[table.number].expiry = expiry;
    if (expiry) {
      const times = table.positionsIn(this.retention.indexOf(table)!, rows);
      rows = gatherRows([rowsWhere(rows, (row) => times[row] >= expiry.keptFrom)]);
    }
    const changes: RecordChanges = new Map();
    const writer = new TreeWriter(this.#forest, undefined, changes, this.#counters);
    const total = rows.length * (table.indexes.size + 1);
    let done = 0;
    for (const [tree, edits, order] of table.edits(rows, 0)) {
      writer.edit(tree, edits, order);
      done += order.length;
      if (changes.size < RECORDS_AT_ONCE && done < total) continue;
      await this.#write([...changes] as NamedRecord[]);
      changes.clear();
      this.options.onProgress?.({ task: `Storing ${name}`, fraction: done / total });
    }
  }

  async #write(records: readonly NamedRecord[]): Promise<void> {
    for (let start = 0; start < records.length; start += RECORDS_AT_ONCE) {
      this.options.signal?.throwIfAborted();
      const part = records.slice(start, start + RECORDS_AT_ONCE);
      await this.store.records.stage(part);
    }
  }

  #checkUndisturbed({ shape, view }: StoreContents, session: number): void {
    const isOvertaken = shape.layout.loading !== this.#forest.generation;
    if (!isOvertaken && view.session === session) return;
    const problem = isOvertaken
      ? 'Another load has begun meanwhile'
      : 'The connection to the store was lost during the load';
    throw new FeatureloomError('INVALID_STATE', problem, {
      fix: 'Call load() again, in one process.',
    });
  }

  /** Gives the warnings for tables whose added rows may no longer fit the loaded ones. */
  #switch(transaction: StoreTransaction, shape: StoreShape): Warning[] {
    const before = transaction.contents;
    const { spare, loading, generation, isLoaded } = before.shape.layout;
    transaction.switchTo({
      view: before.view,
      shape,
      counters: this.#counters,
      forest: this.#forest,
    });
    const others = spare.filter((own) => own !== loading);
    transaction.layout = {
      ...shape.layout,
      isLoaded: true,
      spare: [...others, generation],
      loading: undefined,
    };
    return [...before.shape.tables.values()].flatMap((old) => {
      const table = shape.tables.get(old.layout.name);
      const { addedCount, expiry } = before.counters.tables[old.number];
      if (this.options.dropAdded || addedCount === 0) return [];
      const added = addedRows(before, old, table?.layout);
      if (!table) return [];
      const counters = transaction.counters.tables[table.number];
      counters.addedCount = addedCount;
      // Added rows that were let go of do not come back with the tables.
      counters.expiry = laterExpiry(counters.expiry, expiry);
      const hasForgotten = isLoaded && expiry && table.layout.key.length > 0;
      const warnings = hasForgotten ? [correctionsLetGo(table.layout.name)] : [];
      if (!added) return warnings;
      const rows = lastOfKeys(table, added);
      transaction.change(table, transaction.rowsReplacedBy(table, rows), rows);
      return isLoaded && table.layout.key.length === 0
        ? addedRowsKept(table.layout.name)
        : warnings;
    });
  }

  /** Deletes the generation that was in use, and those of loads that have failed. */
  async #sweep(): Promise<void> {
    const { store } = this;
    const own = this.#forest.generation;
    const { spare, loading, generation } = await store.readAny(({ shape }) => shape.layout);
    const unused = [...new Set([...spare, own])].filter(
      (name) => name !== generation && (name !== loading || name === own),
    );
    for (const name of unused) await store.records.sweep(name);
    await store.writeAny((transaction) => {
      const left = transaction.layout.spare.filter((name) => !unused.includes(name));
      transaction.layout = { ...transaction.layout, spare: left };
    });
  }
}

function addedRowsKept(table: string): Warning {
  const message = `The rows that were added to ${quote(table)} are kept, and count twice if the table holds them by now. Name its "key", or load with "dropAdded".`;
  return { code: 'ADDED_ROWS_KEPT', message };
}

function correctionsLetGo(table: string): Warning {
  const message = `Any correction that moved a row of ${quote(table)} back beyond "retain" is forgotten, and the table's own row then counts again. See that the table holds such corrections.`;
  return { code: 'CORRECTIONS_LET_GO', message };
}

function laterExpiry(own: Expiry | undefined, other: Expiry | undefined): Expiry | undefined {
  if (!own || !other) return own ?? other;
  // Rows that have gone by two different times leave nothing that either can rely on.
  const time = own.time === other.time ? own.time : '';
  const earliestCutoff = Math.max(own.earliestCutoff, other.earliestCutoff);
  return { time, earliestCutoff, keptFrom: Math.max(own.keptFrom, other.keptFrom) };
}

/** The added rows of a table, with the columns that are needed now, if there are any. */
function addedRows(
  contents: StoreContents,
  table: TableTrees,
  needed?: TableLayout,
): RowSet | undefined {
  const { forest, view } = contents;
  const leaves =
    table.layout.key.length > 0
      ? rowsOfTable(contents, table)
      : forest.rowsIn(view, table.mainTree, [0, Infinity]);
  const parts = leaves.map(({ source }) => rowsWhere(source, (row) => source.sequences[row] >= 0));
  const rows = inTableOrder(gatherRows(parts));
  if (rows.length === 0) return undefined;
  const lacking = needed
    ? lackingColumn(table.layout, needed)
    : `this spec does not store ${quote(table.layout.name)}`;
  if (lacking) {
    const fix = 'See that the tables hold them, and call load({ dropAdded: true }).';
    throw new FeatureloomError(
      'INVALID_STATE',
      `The store's added rows cannot be kept: ${lacking}`,
      { fix },
    );
  }
  const stored = namesOf(table.layout.columns);
  return rowSetOf(rows.sequences, (column) =>
    rows.cells(stored.indexOf(needed!.columns[column].name)),
  );
}
