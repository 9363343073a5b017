import { TimeZone, checkChoice, isUrl, scanNode, withoutPlace } from '@featureloom/core/internal';
import type {
  Plan,
  RunOptions,
  Schema,
  WriteResult,
  WritingEngine,
} from '@featureloom/core/internal';
import { checkResultFits, collect, mapRows, withQuery } from '@featureloom/sql/internal';
import type {
  BatchFunction,
  MapOptions,
  QueryOptions,
  SqlQuery,
  SqlSession,
  SqlSource,
} from '@featureloom/sql/internal';
import type { WriteOptions } from '@featureloom/io';
import type { ColumnTable } from 'arquero';
import { Checkpoints } from './checkpoints.js';
import { parseAddress } from './connect/address.js';
import { ConnectSession } from './connect/session.js';
import { checkOptions, settingsFor, type SparkDestination, type SparkOptions } from './options.js';
import { layoutOf } from './output/cluster-write.js';
import { replacePartitions } from './output/replace-partitions.js';
import { writeCatalogTable } from './output/write-catalog.js';
import { writeFolder } from './output/write-folder.js';
import { sqlSession } from './sql-session.js';
import { repartitioned } from './tables/repartition.js';
import { ClusterScratch } from './tables/scratch.js';
import { TableSet } from './tables/table-set.js';

/**
 * Runs plans on Apache Spark 4, in a Spark Connect session of its own. Nulls, types and numbers
 * are those of the other engines.
 *
 * @example
 * const engine = await SparkEngine.open({
 *   remote: 'sc://spark.example.com:15002',
 *   tables: new Map([['sales', { kind: 'catalog', name: 'shop.sales' }]]),
 * });
 * console.log(await engine.schemaOf('sales'));
 * await engine.close();
 */
export class SparkEngine implements WritingEngine<ColumnTable> {
  readonly name = 'spark';
  readonly #session: ConnectSession;
  readonly #options: SparkOptions;
  readonly #scratch: ClusterScratch;
  readonly #tables: TableSet;
  readonly #sql: SqlSession;
  readonly #checkpoints: Checkpoints | undefined;
  #closing: Promise<void> | undefined;

  private constructor(session: ConnectSession, options: SparkOptions & { timeZone: string }) {
    this.#session = session;
    this.#options = options;
    this.#scratch = new ClusterScratch(session, options.checkpointFolder);
    this.#tables = new TableSet(session, this.#scratch, options);
    this.#sql = sqlSession(session, this.#scratch, (...args) => this.#source(...args));
    if (options.checkpointFolder) this.#checkpoints = new Checkpoints(this.#sql, this.#scratch);
  }

  /** Connects to the server. Tables are looked up when they are first used. */
  static async open(options: SparkOptions): Promise<SparkEngine> {
    checkOptions(options);
    const token = options.token ?? process.env.SPARK_CONNECT_AUTHENTICATE_TOKEN;
    const address = parseAddress(options.remote, token);
    const timeZone = new TimeZone(options.timeZone ?? 'UTC').name;
    const session = await ConnectSession.open(address, options, options.signal);
    try {
      await session.configure(settingsFor(options, timeZone), options.signal);
      const shufflePartitions =
        options.shufflePartitions ?? (options.repartition ? await partsOf(session) : undefined);
      return new SparkEngine(session, { ...options, timeZone, shufflePartitions });
    } catch (error) {
      await session.close();
      throw error;
    }
  }

  async schemaOf(table: string): Promise<Schema> {
    return (await this.#tables.open(table)).schema;
  }

  /** Brings a plan's result into this process. For a large one, use `write`. @internal */
  async run(plan: Plan, options: RunOptions = {}): Promise<ColumnTable> {
    await checkResultFits(this.#sql, plan, {
      ...options,
      onWarning: options.onWarning ?? this.#options.onWarning,
    });
    return this.#withQuery(plan, options, (query) => collect(this.#sql, query, options));
  }

  /** Writes a plan's result or a named table. On the cluster, its rows have no order. */
  async write(
    source: Plan | string,
    destination: SparkDestination,
    options: RunOptions = {},
  ): Promise<WriteResult> {
    checkChoice('kind of destination', destination.kind, ['file', 'catalog']);
    const plan = typeof source === 'string' ? await this.#planOf(source) : source;
    if (destination.kind === 'file' && !isUrl(destination.path)) {
      return this.#writeHere(plan, destination, options);
    }
    const layout = layoutOf(destination, plan.root.schema);
    this.#tables.checkIsNoInput(destination);
    const job = { onWarning: this.#options.onWarning, ...options, task: 'Writing on Spark' };
    if (destination.replace === 'partitions') {
      return this.#withQuery(plan, { ...options, sortBy: [] }, ({ sql }) =>
        replacePartitions(this.#session, { ...layout, sql }, destination, job),
      );
    }
    const rowCount = await this.#withQuery(plan, { ...options, sortBy: [] }, ({ sql }) =>
      destination.kind === 'catalog'
        ? writeCatalogTable(this.#session, { ...layout, sql }, destination.name, job)
        : writeFolder(this.#session, { ...layout, sql }, destination.path, job),
    );
    return { rowCount };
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
    const run = { ...options, onWarning: options.onWarning ?? this.#options.onWarning };
    this.#tables.replace(table, await mapRows(this.#sql, plan, map, run));
  }

  /** Cancels running jobs, and frees uploads and checkpoints. */
  close(): Promise<void> {
    // Files that cannot be removed must not hide the run's own result.
    return (this.#closing ??= Promise.allSettled([this.#scratch.clear()]).then(() =>
      this.#session.close(),
    ));
  }

  async #planOf(table: string): Promise<Plan> {
    return { root: scanNode(table, await this.schemaOf(table)), timeZone: this.#options.timeZone! };
  }

  async #writeHere(
    plan: Plan,
    { path, ...destination }: SparkDestination & { kind: 'file' },
    options: RunOptions,
  ): Promise<WriteResult> {
    const [{ writeTable }, { checkOutput }] = await Promise.all([
      import('@featureloom/io'),
      import('@featureloom/io/internal'),
    ]);
    const writing = {
      timeZone: plan.timeZone,
      onWarning: options.onWarning ?? this.#options.onWarning,
      signal: options.signal,
      ...(withoutPlace(destination) as WriteOptions),
      inputs: [...(destination.inputs ?? []), ...this.#tables.localPaths],
    };
    await checkOutput(path, writing);
    const { rowCount, partitions } = await writeTable(await this.run(plan, options), path, writing);
    return { rowCount, ...(partitions && { partitions }) };
  }

  async #withQuery<Result>(
    plan: Plan,
    options: QueryOptions,
    use: (query: SqlQuery) => Promise<Result>,
  ): Promise<Result> {
    const run = { ...options, onWarning: options.onWarning ?? this.#options.onWarning };
    return withQuery(this.#sql, (await this.#checkpoints?.rewrite(plan, run)) ?? plan, run, use);
  }

  async #source(name: string, columns: ReadonlySet<string>, run: RunOptions): Promise<SqlSource> {
    const checkpoint = this.#checkpoints?.sourceOf(name);
    if (checkpoint) return checkpoint;
    const source = await (await this.#tables.open(name, run.signal)).source(columns, run);
    const { repartition, shufflePartitions } = this.#options;
    return repartition ? repartitioned(source, columns, shufflePartitions!) : source;
  }
}

/** The server's own number of shuffle partitions. Some platforms set it to "auto". */
async function partsOf(session: ConnectSession): Promise<number> {
  const [[, setting]] = await session.rows('SET spark.sql.shuffle.partitions');
  return Number(setting) || 200;
}
