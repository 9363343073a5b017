import { FeatureloomError, type WarningHandler } from '@featureloom/core/internal';
import { shortfallOf, withIndexes } from './store-needs.js';
import { ContentsReader, shapeOf, type StoreContents, type StoreShape } from './store/contents.js';
import { STORE_FORMAT, encodeHead, randomName } from './store/head.js';
import type { StoreCounters, StoreLayout, TableLayout } from './store/head.js';
import { gatherRows } from './store/row-set.js';
import { HEAD_RECORD, type RecordStore } from './store/store.js';
import { StoreTransaction, rowsOfTable } from './store/transaction.js';

/** A store in the hands of one spec, which other processes may use with other specs. */
export class LiveStore {
  readonly #reader: ContentsReader;
  /** The last one that was found to serve this spec. */
  #checked: StoreShape | undefined;

  constructor(
    readonly records: RecordStore,
    readonly needed: readonly TableLayout[],
    readonly timeZone: string,
  ) {
    this.#reader = new ContentsReader(records.title);
  }

  /** Starts an empty store, or gives one that another spec has filled the indexes for this one. */
  async prepare(warn: WarningHandler): Promise<void> {
    if (!(await this.records.read((view) => view.get(HEAD_RECORD) !== undefined)))
      await this.#create();
    const { layout } = await this.readAny(({ shape }) => shape);
    const shortfall = shortfallOf(layout, this.needed, this.timeZone);
    if (shortfall) warn({ code: 'STORE_NEEDS_LOAD', message: this.#needsLoad(shortfall).message });
    else if (withIndexes(layout.tables, this.needed))
      await this.writeAny((own) => this.#addIndexes(own));
  }

  /** Why this spec cannot use the store as it is, if it cannot. */
  shortfallIn({ layout }: StoreShape): string | undefined {
    const lacksIndex = withIndexes(layout.tables, this.needed) && 'it lacks an index';
    return shortfallOf(layout, this.needed, this.timeZone) ?? lacksIndex;
  }

  read<Result>(work: (contents: StoreContents) => Result): Result | Promise<Result> {
    return this.records.read((view) => work(this.#check(this.#reader.read(view))));
  }

  write<Result>(work: (transaction: StoreTransaction) => Result): Promise<Result> {
    return this.writeAny((transaction) => {
      this.#check(transaction.contents);
      return work(transaction);
    });
  }

  /** Whatever the store was filled for. */
  readAny<Result>(work: (contents: StoreContents) => Result): Result | Promise<Result> {
    return this.records.read((view) => work(this.#reader.read(view)));
  }

  writeAny<Result>(work: (transaction: StoreTransaction) => Result): Promise<Result> {
    return this.records.write((view, changes) => {
      const transaction = new StoreTransaction(this.#reader.read(view), changes);
      const result = work(transaction);
      transaction.finish();
      return result;
    });
  }

  emptyCounters(): StoreCounters {
    return { nextId: 0, tables: this.needed.map(() => ({ revision: 0, addedCount: 0 })) };
  }

  #create(): Promise<void> {
    const layout: StoreLayout = {
      format: STORE_FORMAT.mark.format,
      version: STORE_FORMAT.version,
      id: randomName(),
      timeZone: this.timeZone,
      generation: randomName(),
      spare: [],
      isLoaded: false,
      tables: this.needed,
    };
    return this.records.write((view, changes) => {
      if (!view.get(HEAD_RECORD))
        changes.set(HEAD_RECORD, encodeHead(layout, this.emptyCounters()));
    });
  }

  #addIndexes(transaction: StoreTransaction): void {
    const { contents } = transaction;
    const { layout } = contents.shape;
    const tables = withIndexes(layout.tables, this.needed);
    if (!tables || shortfallOf(layout, this.needed, this.timeZone)) return;
    transaction.layout = { ...layout, tables };
    for (const [name, table] of shapeOf(transaction.layout).tables) {
      const before = contents.shape.tables.get(name)!;
      const added = [...table.indexes].filter(([text]) => !before.indexes.has(text));
      const rows = gatherRows(added.length > 0 ? rowsOfTable(contents, before) : []);
      for (const [, index] of added) transaction.apply(table.editsOf(index, rows, 0));
    }
  }

  #check(contents: StoreContents): StoreContents {
    if (contents.shape === this.#checked) return contents;
    const shortfall = this.shortfallIn(contents.shape);
    if (shortfall) throw this.#needsLoad(shortfall);
    this.#checked = contents.shape;
    return contents;
  }

  #needsLoad(shortfall: string): FeatureloomError {
    const problem = `This spec cannot use ${this.records.title}, which was filled for another: ${shortfall}`;
    return new FeatureloomError('INVALID_STATE', problem, { fix: 'Call load() again.' });
  }
}
