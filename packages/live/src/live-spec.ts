import {
  FeatureloomError,
  checkChoice,
  checkFlag,
  checkLimit,
  checkOptionNames,
  findField,
  invalidOption,
  namesOf,
  optionFault,
  quote,
  within,
} from '@featureloom/core/internal';
import type { Schema, WarningHandler } from '@featureloom/core/internal';
import type { Relation } from '@featureloom/engine/internal';
import { isRecord } from '@featureloom/spec/internal';
import { AddBatch } from './add-batch.js';
import { addRows, removeRows } from './change-rows.js';
import { checkAdded } from './check-added.js';
import { StoreFiller } from './fill-store.js';
import type { FittedSpec, ScoringPlan } from './fitted-spec.js';
import type { Live, LiveGetOptions, LiveLoadOptions, LiveRow } from './live.js';
import type { LiveStore } from './live-store.js';
import { withInstant } from './plan/instant.js';
import type { LivePlan } from './plan/live-plan.js';
import { RowReader, instantOf } from './read-rows.js';
import type { Retention } from './retention.js';
import type { StoreContents } from './store/contents.js';

export interface LiveParts {
  readonly fitted: FittedSpec;
  readonly scoring: ScoringPlan;
  readonly plan: LivePlan;
  readonly retention: Retention;
  readonly store: LiveStore;
  readonly warn: WarningHandler;
}

export class LiveSpec implements Live {
  readonly #parts: LiveParts;
  readonly #askedReader: RowReader;
  readonly #resultNames: readonly string[];
  /** Copies of it have the columns in order, whatever they are called. */
  readonly #blankResult: Readonly<Record<string, unknown>>;
  readonly #writes = new Set<Promise<unknown>>();
  /** Later calls of `add` may join it, unless another write has come between. */
  #batch: AddBatch | undefined;
  #closing: Promise<void> | undefined;

  constructor(parts: LiveParts) {
    this.#parts = parts;
    const { asked, snapshot, root, context } = parts.plan;
    const needed = parts.plan.neededOf(asked);
    const keys = snapshot?.by.map((name) => findField(asked.schema, name));
    this.#askedReader = keys
      ? new RowReader(keys, namesOf(keys), 'the keys', context.zone)
      : this.#readerOf(
          asked.table,
          asked.schema.filter(({ name }) => needed.has(name)),
        );
    this.#resultNames = namesOf(root.schema);
    this.#blankResult = Object.fromEntries(this.#resultNames.map((name) => [name, null]));
  }

  load(options: LiveLoadOptions = {}): Promise<void> {
    return this.#writing(async () => {
      checkOptionNames(options, ['unlessLoaded', 'dropAdded', 'onProgress', 'signal']);
      checkFlag('dropAdded', options.dropAdded);
      const { fitted, store, retention, warn } = this.#parts;
      const { onProgress, signal } = options;
      if (checkFlag('unlessLoaded', options.unlessLoaded)) {
        const shape = await store.readAny((contents) => contents.shape);
        if (shape.layout.isLoaded && !store.shortfallIn(shape)) return;
      }
      const tables = await fitted.read(store.needed, { onProgress, signal });
      await new StoreFiller(store, retention, options, warn).fill(tables);
    });
  }

  add(table: string, rows: readonly LiveRow[]): Promise<void> {
    return this.#writing(() => {
      this.#checkStored(table);
      checkLimit('addedRows', checkList(rows).length, 'Add them in several calls, or with load().');
      // The caller may reuse its rows while this write waits for its turn.
      const given = rows.map((row) => (isRecord(row) ? copyOf(row) : row));
      if (this.#batch?.table !== table || !this.#batch.hasRoomFor(given))
        this.#batch = new AddBatch(table, (batch) => this.#writeBatch(batch));
      return this.#batch.add(given);
    });
  }

  async get(
    rows: readonly LiveRow[],
    options?: LiveGetOptions,
  ): Promise<Record<string, unknown>[]> {
    const answer = this.answer(rows, options);
    const result = answer instanceof Promise ? await answer : answer;
    const objects = Array.from({ length: result.rowCount }, () => ({ ...this.#blankResult }));
    for (const name of this.#resultNames) {
      const column = result.column(name);
      for (let row = 0; row < objects.length; row++) objects[row][name] = column.at(row);
    }
    return objects;
  }

  /** `get`, in columns. */
  answer(rows: readonly LiveRow[], options: LiveGetOptions = {}): Relation | Promise<Relation> {
    this.#checkOpen();
    checkLimit('askedRows', checkList(rows).length, 'Ask in several calls, or use transformSpec.');
    const { plan, store } = this.#parts;
    const { snapshot, context } = plan;
    const at = this.#instantOf(options);
    let asked = this.#askedReader.read(rows);
    if (snapshot) {
      this.#askedReader.checkNoNulls(asked, snapshot.by);
      asked = withInstant(asked, snapshot, at, context.zone);
    }
    return store.read((contents) => {
      const result = plan.answer(asked, { contents, context, at });
      if (!contents.shape.layout.isLoaded) warnIfEmpty(contents, context.warn);
      return result;
    });
  }

  remove(table: string, values: LiveRow): Promise<number> {
    return this.#writing(() => {
      const { store, plan } = this.#parts;
      this.#checkStored(table);
      this.#batch = undefined;
      const given = isRecord(values) ? copyOf(values) : {};
      if (
        Object.keys(given).length === 0 ||
        [undefined, NaN].some((gap) => Object.values(given).includes(gap))
      )
        throw invalidOption(
          'values',
          'A value to remove rows by is missing',
          'Give them as { column: value }.',
        );
      return store.write((transaction) => {
        const stored = transaction.contents.shape.tables.get(table)!;
        const columns = within({ place: `the stored columns of ${quote(table)}` }, () =>
          Object.keys(given).map((name) => findField(stored.layout.columns, name)),
        );
        return removeRows(
          transaction,
          stored,
          this.#readerOf(table, columns).read([given]),
          plan.context,
        );
      });
    });
  }

  close(): Promise<void> {
    return (this.#closing ??= Promise.allSettled(this.#writes).then(() =>
      this.#parts.store.records.close(),
    ));
  }

  #writeBatch(batch: AddBatch): Promise<void> {
    const { store, retention, plan } = this.#parts;
    return store.write((transaction) => {
      const stored = transaction.contents.shape.tables.get(batch.table)!;
      const reader = this.#readerOf(batch.table, stored.layout.columns);
      const parts = batch.rowsFor(stored, (rows) => {
        const relation = reader.read(rows);
        checkAdded(relation, stored, reader, plan);
        return relation;
      });
      if (parts.length > 0) addRows(transaction, stored, parts, retention);
    });
  }

  async #writing<Result>(work: () => Promise<Result>): Promise<Result> {
    this.#checkOpen();
    const write = work();
    this.#writes.add(write);
    try {
      return await write;
    } finally {
      this.#writes.delete(write);
    }
  }

  #readerOf(table: string, columns: Schema): RowReader {
    const { scoring, plan } = this.#parts;
    const fitted = scoring.tables.get(table)!.columns;
    const own = columns.map((field) => ({
      ...fitted.find(({ name }) => name === field.name),
      ...field,
    }));
    return new RowReader(
      own,
      namesOf([...fitted, ...columns]),
      `table ${quote(table)}`,
      plan.context.zone,
    );
  }

  #instantOf(options: LiveGetOptions): number {
    checkOptionNames(options, ['at']);
    const { snapshot, context } = this.#parts.plan;
    const { at } = options;
    if (at === undefined) return snapshot ? Date.now() * 1000 : NaN;
    if (!snapshot)
      throw invalidOption(
        'at',
        '"at" has no meaning for a spec without snapshots',
        "Remove it: a cutoff is in each row's own columns.",
      );
    const instant = instantOf(at, context.zone);
    if (Number.isFinite(instant)) return instant;
    throw optionFault('at', at, 'Give a Date, or text such as 2024-01-31T14:30:00Z.');
  }

  #checkStored(table: string): void {
    const { scoring, plan } = this.#parts;
    if (plan.storedColumns.has(checkChoice('table', table, [...scoring.tables.keys()]))) return;
    const problem = `No feature reads stored rows of the table ${quote(table)}`;
    throw new FeatureloomError('UNKNOWN_TABLE', problem, { fix: 'Give its rows to get().' });
  }

  #checkOpen(): void {
    if (this.#closing)
      throw new FeatureloomError('INVALID_STATE', 'The store is closed', {
        fix: 'Call openLive again.',
      });
  }
}

/** Zeros and nulls are right for a store without rows, but hardly what is meant. */
function warnIfEmpty({ view, shape, counters }: StoreContents, warn: WarningHandler): void {
  const empty = shape.layout.tables.find((_, number) => counters.tables[number].addedCount === 0);
  if (!empty || !view.isComplete) return;
  const message = `The table ${quote(empty.name)} has no rows, so its features are empty. Call load(), or add some.`;
  warn({ code: 'STORE_EMPTY', message });
}

function copyOf(row: LiveRow): LiveRow {
  const copy: Record<string, unknown> = { ...row };
  for (const [name, value] of Object.entries(copy))
    if (value instanceof Date) copy[name] = new Date(value);
  return copy;
}

function checkList(rows: readonly LiveRow[]): readonly LiveRow[] {
  if (Array.isArray(rows)) return rows as LiveRow[];
  throw new FeatureloomError('INVALID_DATA', 'The rows are not a list', {
    fix: 'Give [{ column: value }].',
  });
}
