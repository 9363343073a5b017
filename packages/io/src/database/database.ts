import duckdb from '@duckdb/node-bindings';
import { explainOlderCodec } from '../files/file-error.js';
import { ScratchFolder } from '../files/scratch.js';
import { decodeRows } from './decode-rows.js';

export interface DatabaseOptions {
  /** Such as `2GB`. Defaults to DuckDB's own, 80% of the machine's memory. */
  readonly memoryLimit?: string;
  readonly threads?: number;
  /** Where a folder is made for what does not fit in memory. Defaults to the system's. */
  readonly tempDirectory?: string;
  readonly signal?: AbortSignal;
}

export interface QueryWatch {
  readonly signal?: AbortSignal;
  readonly onFraction?: (fraction: number) => void;
}

const WATCH_MILLISECONDS = 100;

/** An in-memory DuckDB database with one connection, whose queries take turns. */
export class Database {
  readonly #instance: duckdb.Database;
  readonly #scratch: ScratchFolder;
  readonly #signal: AbortSignal | undefined;
  #lastTurn: Promise<unknown> = Promise.resolve();
  #nameCount = 0;

  constructor(
    instance: duckdb.Database,
    readonly connection: duckdb.Connection,
    scratch: ScratchFolder,
    signal?: AbortSignal,
  ) {
    this.#instance = instance;
    this.#scratch = scratch;
    this.#signal = signal;
  }

  /** A name that nothing else in this database has. */
  newName(kind: string): string {
    return `featureloom_${kind}_${this.#nameCount++}`;
  }

  async run(sql: string, options: QueryWatch = {}): Promise<void> {
    await this.#takeTurn(options, () => duckdb.query(this.connection, sql));
  }

  /** A small result of numbers, text and booleans. BIGINT comes as bigint. */
  async rows(sql: string, options: QueryWatch = {}): Promise<unknown[][]> {
    return this.#takeTurn(options, async () => {
      const result = await duckdb.query(this.connection, sql);
      const rows: unknown[][] = [];
      await eachChunk(result, (chunk) => rows.push(...decodeRows(chunk)));
      return rows;
    });
  }

  /** Hands over a result in order, while DuckDB's threads work on the rest of it. */
  async stream(
    sql: string,
    take: (chunk: duckdb.DataChunk) => void,
    options: QueryWatch = {},
  ): Promise<void> {
    await this.#takeTurn(options, async () => {
      const statement = await duckdb.prepare(this.connection, sql);
      try {
        const result = await duckdb.execute_prepared_streaming(statement);
        await eachChunk(result, take);
        if (duckdb.result_return_type(result) !== duckdb.ResultType.INVALID) return;
      } finally {
        duckdb.destroy_prepare_sync(statement);
      }
      // A stream that fails just ends, and the binding keeps the reason to itself.
      (options.signal ?? this.#signal)?.throwIfAborted();
      await duckdb.query(this.connection, `SELECT max(hash(COLUMNS(*))) FROM (${sql})`);
      throw new Error('DuckDB stopped before the end of a result, probably for lack of memory');
    });
  }

  close(): void {
    duckdb.disconnect_sync(this.connection);
    duckdb.close_sync(this.#instance);
    this.#scratch.remove();
  }

  #takeTurn<Result>(options: QueryWatch, work: () => Promise<Result>): Promise<Result> {
    const turn = this.#lastTurn.then(() => this.#watch(options, work));
    this.#lastTurn = turn.catch(() => undefined);
    return turn;
  }

  async #watch<Result>(options: QueryWatch, work: () => Promise<Result>): Promise<Result> {
    const { signal = this.#signal, onFraction } = options;
    signal?.throwIfAborted();
    // Interrupting again and again also stops a query that had not started the first time.
    const timer = setInterval(() => {
      if (signal?.aborted) return duckdb.interrupt(this.connection);
      const percentage = onFraction ? duckdb.query_progress(this.connection).percentage : -1;
      if (percentage >= 0) onFraction?.(percentage / 100);
    }, WATCH_MILLISECONDS);
    try {
      return await work();
    } catch (error) {
      throw explainOlderCodec(error);
    } finally {
      clearInterval(timer);
      signal?.throwIfAborted();
    }
  }
}

async function eachChunk(
  result: duckdb.Result,
  take: (chunk: duckdb.DataChunk) => void,
): Promise<void> {
  let next = duckdb.fetch_chunk(result);
  try {
    for (let chunk = await next; chunk && duckdb.data_chunk_get_size(chunk); chunk = await next) {
      // The next chunk is made on another thread while this one is copied.
      next = duckdb.fetch_chunk(result);
      take(chunk);
      // Frees the chunk's text now, which the garbage collector would do much later.
      duckdb.data_chunk_reset(chunk);
    }
  } finally {
    await next;
  }
}

export async function openDatabase(options: DatabaseOptions = {}): Promise<Database> {
  const scratch = new ScratchFolder(options.tempDirectory);
  const settings = {
    autoinstall_known_extensions: false,
    autoload_known_extensions: false,
    enable_external_file_cache: false,
    temp_directory: scratch.newPath('spill'),
    memory_limit: options.memoryLimit,
    threads: options.threads,
  };
  // Room for several row groups lets DuckDB decode ahead while earlier rows are copied.
  const bufferMegabytes = options.memoryLimit === undefined ? 64 : 16;
  try {
    const config = duckdb.create_config();
    for (const [name, value] of Object.entries(settings)) {
      if (value !== undefined) duckdb.set_config(config, name, String(value));
    }
    const instance = await duckdb.open(':memory:', config);
    const connection = await duckdb.connect(instance);
    await duckdb.query(
      connection,
      `SET GLOBAL TimeZone = 'UTC'; SET GLOBAL Calendar = 'gregorian';
       SET streaming_buffer_size = '${bufferMegabytes}MB';
       SET enable_progress_bar_print = false; SET enable_progress_bar = true`,
    );
    return new Database(instance, connection, scratch, options.signal);
  } catch (error) {
    scratch.remove();
    throw error;
  }
}
