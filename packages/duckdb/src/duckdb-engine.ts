import {
  FeatureloomError,
  TimeZone,
  printWarning,
  quote,
  scanNode,
  scannedColumns,
  withoutPlace,
  type Plan,
  type RunOptions,
  type Schema,
  type WriteResult,
  type WritingEngine,
} from '@featureloom/core/internal';
import { checkMemory, toTable, type SlicedRows } from '@featureloom/engine/internal';
import type { WriteOptions } from '@featureloom/io';
import {
  checkOutput,
  fetchRelation,
  openDatabase,
  writeQuery,
  writeSlices,
} from '@featureloom/io/internal';
import type { Database } from '@featureloom/io/internal';
import { checkResultFits, mapRows, toSql, withQuery } from '@featureloom/sql/internal';
import type { BatchFunction, MapOptions, SqlQuery, SqlSource } from '@featureloom/sql/internal';
import type { ColumnTable } from 'arquero';
import { explainFailure } from './explain-failure.js';
import { checkOptions, noCatalog, type DuckDbDestination, type DuckDbOptions } from './options.js';
import { DuckDbSession } from './session.js';
import { Tables } from './tables.js';
import { watching } from './watching.js';
import { DuckDbWorkspace } from './workspace.js';

/** DuckDB's search for common subexpressions is quadratic in the columns: 8 s for 10,000. */
const VERY_WIDE_COLUMNS = 2000;

/**
 * Runs plans on DuckDB, for tables that do not fit in memory. Results are those of the in-process
 * engine, with the same rules for nulls. Close it to remove its temporary files.
 *
 * @example
 * const tables = new Map([['sales', { kind: 'file', path: 'sales.parquet' } as const]]);
 * const engine = await DuckDbEngine.open({ tables, memoryLimit: '2GB' });
 */
export class DuckDbEngine implements WritingEngine<ColumnTable> {
  readonly name = 'duckdb';
  readonly #database: Database;
  readonly #options: DuckDbOptions;
  readonly #tables: Tables;
  readonly #session: DuckDbSession;
  #lastTurn: Promise<unknown> = Promise.resolve();
  #closing: Promise<void> | undefined;

  private constructor(database: Database, options: DuckDbOptions) {
    this.#database = database;
    this.#options = options;
    this.#tables = new Tables(database, options);
    this.#session = new DuckDbSession(
      database,
      this.#tables,
      new DuckDbWorkspace(database, options),
    );
  }

  static async open(options: DuckDbOptions): Promise<DuckDbEngine> {
    checkOptions(options);
    const { memoryLimit, threads, temporaryDirectory: tempDirectory, signal } = options;
    const timeZone = new TimeZone(options.timeZone ?? 'UTC').name;
    const database = await openDatabase({ memoryLimit, threads, tempDirectory, signal });
    return new DuckDbEngine(database, { ...options, timeZone });
  }

  schemaOf(table: string): Promise<Schema> {
    return this.#takeTurn(() => this.#tables.schemaOf(table));
  }

  /** Gives the result as an Arquero table, which must fit in memory. @internal */
  async run(plan: Plan, options: RunOptions = {}): Promise<ColumnTable> {
    const settled = this.#settle(options);
    await this.#takeTurn(() => checkResultFits(this.#session, plan, settled));
    const fetch = async (query: SqlQuery): Promise<ColumnTable> => {
      return toTable(
        await fetchRelation(this.#database, query, watching('Computing on DuckDB', settled)),
      );
    };
    return this.#withQuery(plan, settled, fetch, (rows) => {
      checkMemory(rows.rowCount, rows.schema.length);
      return Promise.resolve(toTable(rows.slice(0, rows.rowCount)));
    });
  }

  /** Streams a plan's result or a named table to a file or a folder, which appears only when whole. */
  async write(
    source: Plan | string,
    destination: DuckDbDestination,
    options: RunOptions = {},
  ): Promise<WriteResult> {
    if (destination.kind === 'catalog') throw noCatalog(destination.name);
    const plan = typeof source === 'string' ? await this.#planOf(source) : source;
    const { path } = destination;
    const { inputs = [], ...rest } = withoutPlace(destination);
    const files = [...this.#options.tables.values()].flatMap((table) =>
      table.kind === 'file' ? table.path : [],
    );
    const writing = {
      timeZone: plan.timeZone,
      ...rest,
      inputs: [...inputs, ...files],
    } as WriteOptions;
    await checkOutput(path, writing);
    const settled = this.#settle(options);
    const all = {
      onWarning: settled.onWarning,
      signal: settled.signal,
      threads: this.#options.threads,
      ...writing,
    };
    const { rowCount, partitions } = await this.#withQuery<WriteResult>(
      plan,
      settled,
      (query) =>
        writeQuery(
          this.#database,
          query,
          path,
          all,
          watching('Computing on DuckDB', settled).onFraction,
        ),
      (rows) => writeSlices(this.#database, rows, path, all, this.#session.workspace.cells),
    );
    return { rowCount, ...(partitions && { partitions }) };
  }

  /**
   * Streams a table through a JavaScript function, a batch at a time, with a `STREAMED_STEP`
   * warning. From then on the name stands for the rows that the function gave.
   *
   * @example
   * await engine.mapTable('sales', (batch) => batch.derive({ band: escape(bandOf) }));
   */
  async mapTable(table: string, map: BatchFunction, options: MapOptions = {}): Promise<void> {
    const plan = await this.#planOf(table);
    const settled = { ...options, ...this.#settle(options) };
    await this.#takeTurn(async () => {
      this.#tables.replace(table, await mapRows(this.#session, plan, map, settled));
    });
  }

  /** The plan as a statement for any DuckDB session. It reads the files where it can. @internal */
  sql(plan: Plan): Promise<string> {
    return this.#takeTurn(async () => {
      const sources = new Map<string, SqlSource>();
      for (const [table, columns] of scannedColumns(plan.root)) {
        const source = await this.#tables.lastingSource(table, columns);
        if (source) sources.set(table, source);
        else this.#warnOfName(table);
      }
      return toSql(plan, { dialect: 'duckdb', sources });
    });
  }

  /** Waits for the runs that have begun, and then frees memory and temporary files. */
  close(): Promise<void> {
    return (this.#closing ??= this.#lastTurn.then(async () => {
      this.#database.close();
      await this.#tables.close();
    }));
  }

  async #planOf(table: string): Promise<Plan> {
    return { root: scanNode(table, await this.schemaOf(table)), timeZone: this.#options.timeZone! };
  }

  #warnOfName(table: string): void {
    const { onWarning = printWarning } = this.#options;
    const message = `DuckDB alone cannot read the table ${quote(table)}, so the SQL expects a table or view of that name.`;
    onWarning({ code: 'TABLE_BY_NAME', message });
  }

  #withQuery<Result>(
    plan: Plan,
    options: RunOptions,
    use: (query: SqlQuery) => Promise<Result>,
    useRows: (rows: SlicedRows) => Promise<Result>,
  ): Promise<Result> {
    return this.#takeTurn(async () => {
      const skipped = plan.root.schema.length < VERY_WIDE_COLUMNS ? '' : 'common_subexpressions';
      await this.#database.run(`SET disabled_optimizers = '${skipped}'`);
      return withQuery(this.#session, plan, options, use, useRows);
    });
  }

  /** A run's options, with the engine's handler of warnings and its signal. */
  #settle(options: RunOptions): RunOptions {
    const signals = [options.signal, this.#options.signal].filter((signal) => signal !== undefined);
    return {
      onProgress: options.onProgress,
      onWarning: options.onWarning ?? this.#options.onWarning,
      signal: signals.length > 1 ? AbortSignal.any(signals) : signals.at(0),
    };
  }

  /** Runs take turns, because they share the tables that are loaded and the limit on memory. */
  async #takeTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    if (this.#closing) {
      throw new FeatureloomError('ENGINE_ERROR', 'The DuckDB engine is closed', {
        fix: 'Open another.',
      });
    }
    const turn = this.#lastTurn.then(work).finally(() => this.#session.workspace.release());
    this.#lastTurn = turn.catch(() => undefined);
    try {
      return await turn;
    } catch (error) {
      throw explainFailure(error, this.#options.memoryLimit);
    }
  }
}
