// A node that is not computed in SQL passes through the in-process engine, a batch at a time.
import { exactField, printWarning, unusedName } from '@featureloom/core/internal';
import type { PlanNode, Schema, WarningHandler } from '@featureloom/core/internal';
import { MemoryEngine, NumberColumn, allocateFloats, toTable } from '@featureloom/engine/internal';
import type { Column, Relation } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import type { PlanQueries } from '../run/queries.js';
import type { RowStore, StagedTable } from '../session.js';
import type { Feed } from './feeds.js';
import { overBatch } from './local-plan.js';

/** What becomes of the columns of a chain's last step. */
export interface Outlets {
  /** These go back to the database. */
  readonly staged: readonly string[];
  /** And so do these, but holding each row's position in the store. */
  readonly carriers: readonly string[];
  readonly stored?: { readonly store: RowStore; readonly columns: readonly string[] };
}

export class NodeStream {
  /** Each batch would repeat a kind of warning, so they are given once, at the end. */
  readonly #warnings = new Map<string, Set<string>>();

  constructor(
    private readonly chain: readonly PlanNode[],
    private readonly feed: Feed,
    private readonly queries: PlanQueries,
  ) {}

  /** Computes the chain, and hands its rows back to the database. */
  async stage(outlets: Outlets): Promise<StagedTable> {
    const { session, options } = this.queries;
    const last = this.chain.at(-1)!.schema;
    const order = this.feed.rowNumber ?? unusedName(last, 'position');
    const fields = [...outlets.staged, ...outlets.carriers].map((name) => exactField(last, name)!);
    const schema: Schema = [...fields, { name: order, type: 'integer' }];
    const staged = await session.stage(schema, this.#tables(schema, outlets), options);
    const stored = staged.columns?.get(order) ?? session.dialect.identifier(order);
    return {
      from: staged.from,
      columns: staged.columns,
      order: [stored],
      drop: () => staged.drop(),
    };
  }

  /** For a result that the database need not see again. */
  async store(stored: NonNullable<Outlets['stored']>): Promise<void> {
    for await (const tables of this.feed.batches) await this.#compute(tables, [], stored);
    this.#warn();
  }

  async *#tables(schema: Schema, { staged, stored }: Outlets): AsyncGenerator<ColumnTable> {
    const { rowNumber } = this.feed;
    const computed = new Set(rowNumber ? [...staged, rowNumber] : staged);
    let first = 0;
    for await (const tables of this.feed.batches) {
      const rows = await this.#compute(tables, [...computed], stored);
      const positions = allocateFloats(rows.rowCount);
      for (let row = 0; row < positions.length; row++) positions[row] = first++;
      const column = (name: string): Column =>
        computed.has(name)
          ? rows.column(name)
          : new NumberColumn(exactField(schema, name)!.type as 'integer' | 'float', positions);
      yield toTable({ schema, rowCount: rows.rowCount, column });
    }
    this.#warn();
  }

  /** Gives a batch's `columns`, and stores the others, in as many passes as their size calls for. */
  async #compute(
    tables: ReadonlyMap<string, ColumnTable>,
    columns: readonly string[],
    stored: Outlets['stored'],
  ): Promise<Relation> {
    if (!stored) return this.#run(tables, this.chain, columns);
    const { store, columns: names } = stored;
    const first = store.rowCount;
    const { rowCount } = await this.#run(tables, this.chain.slice(0, 1), []);
    const width = Math.max(1, Math.floor(this.queries.session.workspace!.cells / (rowCount + 1)));
    for (let from = 0; ; from += width) {
      const some = names.slice(from, from + width);
      const isLast = from + width >= names.length;
      const rows = await this.#run(
        tables,
        this.chain,
        isLast ? [...new Set([...some, ...columns])] : some,
      );
      store.add(first, { ...rows, schema: rows.schema.slice(0, some.length) });
      if (isLast) return rows;
    }
  }

  #run(
    tables: ReadonlyMap<string, ColumnTable>,
    chain: readonly PlanNode[],
    columns: readonly string[],
  ): Promise<Relation> {
    const { session, options, timeZone } = this.queries;
    const onWarning: WarningHandler = ({ code, message }) =>
      this.#warnings.set(code, (this.#warnings.get(code) ?? new Set<string>()).add(message));
    const engine = new MemoryEngine(tables, { threads: session.workspace?.threads });
    const plan = { timeZone, root: overBatch(chain, this.feed, columns) };
    // Columns are lazy, and their warnings come when they are made.
    const made = (rows: Relation): Relation => (columns.forEach((name) => rows.column(name)), rows);
    return engine.compute(plan, { signal: options.signal, onWarning }, made);
  }

  #warn(): void {
    const { onWarning = printWarning } = this.queries.options;
    const isWhole = Array.isArray(this.feed.batches);
    for (const [code, [...messages]] of this.#warnings) {
      if (isWhole) messages.forEach((message) => onWarning({ code, message }));
      // That no key of a batch matches says nothing of the others.
      else if (code !== 'EMPTY_JOIN')
        onWarning({
          code,
          message: messages[0] + (messages.length > 1 ? ' Later rows have more such cases.' : ''),
        });
    }
  }
}
