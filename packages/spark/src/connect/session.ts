import { FeatureloomError, type RunOptions } from '@featureloom/core/internal';
import { tableFromIPC, type Table } from 'apache-arrow';
import type { Address } from './address.js';
import { GrpcChannel, type GrpcOptions } from './channel.js';
import { Execution } from './execution.js';
import { explainFailure, isConnectionFault, unreachable } from './failures.js';
import { sqlRelation } from './messages.js';
import type {
  Answers,
  Command,
  ExecuteResponse,
  Held,
  PlanMessage,
  RelationMessage,
  StageMessage,
  StructField,
} from './messages.js';
import { BRIEF_SECONDS, Patience } from './patience.js';

export interface SparkJobOptions extends RunOptions {
  /** What progress reports call the job. */
  readonly task?: string;
  /** Gives up soon on a server that is out of reach. */
  readonly isBrief?: boolean;
}

/** For work that only tidies up, and must not hold up a run that has failed or was cancelled. */
export const TIDYING: SparkJobOptions = { isBrief: true };

const CONNECT_MILLISECONDS = 10_000;
const HEARTBEAT_MILLISECONDS = 15_000;
/** Longer than a busy driver pauses to collect garbage. */
const SILENCE_MILLISECONDS = 60_000;
/** With a second copy, held rows outlive an executor. */
const HELD_STORAGE = { onDisk: true, inMemory: true, asObjects: true, copies: 2 };

/** A Spark Connect session of our own: its settings and temporary views are seen by nobody else. */
export class ConnectSession {
  readonly #channel: GrpcChannel;
  readonly #tags: readonly string[];
  /** Ends all calls when the session closes. */
  readonly #life = new AbortController();
  #heartbeat: NodeJS.Timeout | undefined;
  #finishing: Promise<unknown> | undefined;

  private constructor(address: Address, options: GrpcOptions) {
    this.#channel = new GrpcChannel(address, options);
    // Spark separates tags with commas.
    this.#tags = [(options.applicationName ?? 'featureloom').replaceAll(',', ' ')];
  }

  static async open(
    address: Address,
    options: GrpcOptions = {},
    signal?: AbortSignal,
  ): Promise<ConnectSession> {
    const session = new ConnectSession(address, options);
    try {
      if (!(await session.#channel.answersWithin(CONNECT_MILLISECONDS, signal))) {
        throw unreachable(address, `no answer in ${CONNECT_MILLISECONDS / 1000} seconds`);
      }
      await session.configure({}, signal);
    } catch (error) {
      session.#channel.close();
      throw error;
    }
    session.#heartbeat = setInterval(() => void session.#beat(), HEARTBEAT_MILLISECONDS).unref();
    return session;
  }

  async configure(settings: Readonly<Record<string, string>>, signal?: AbortSignal): Promise<void> {
    const pairs = Object.entries(settings).map(([key, value]) => ({ key, value }));
    const request = { change: { set: { pairs } } };
    const answer = await this.#call('Config', request, signal, SILENCE_MILLISECONDS);
    this.#channel.serverSessionId = answer.serverSessionId;
  }

  /** The columns of a query, without running it. */
  async describe(query: RelationMessage, signal?: AbortSignal): Promise<readonly StructField[]> {
    const answer = await this.#call('AnalyzePlan', { schema: { plan: { query } } }, signal);
    return answer.schema?.type.struct?.fields ?? [];
  }

  /** The URLs of the files that a query would read. */
  async filesOf(query: RelationMessage, signal?: AbortSignal): Promise<readonly string[]> {
    const answer = await this.#call('AnalyzePlan', { files: { plan: { query } } }, signal);
    return answer.files?.urls ?? [];
  }

  /** A result that the driver can hold at once, in order, in at least one batch. */
  async *query(
    source: string | RelationMessage,
    options: SparkJobOptions = {},
  ): AsyncGenerator<Table> {
    const query = typeof source === 'string' ? sqlRelation(source) : source;
    for await (const { batch } of this.#execute({ query }, options)) {
      if (batch) yield tableFromIPC(batch.arrow);
    }
  }

  /** A small result, with cells as Arrow gives them. */
  async rows(
    source: string | RelationMessage,
    options: SparkJobOptions = {},
  ): Promise<unknown[][]> {
    const rows: unknown[][] = [];
    for await (const table of this.query(source, options)) {
      const columns = table.schema.fields.map((_, position) => table.getChildAt(position)!);
      for (let row = 0; row < table.numRows; row++) {
        rows.push(columns.map((column): unknown => column.get(row)));
      }
    }
    return rows;
  }

  async command(command: Command, options: SparkJobOptions = {}): Promise<ExecuteResponse[]> {
    const responses: ExecuteResponse[] = [];
    for await (const response of this.#execute({ command }, options)) {
      if (!response.progress) responses.push(response);
    }
    return responses;
  }

  /** Runs a statement that gives no rows. */
  async run(text: string, options: SparkJobOptions = {}): Promise<void> {
    await this.command({ runSql: { statement: sqlRelation(text) } }, options);
  }

  /** Names a relation for the rest of the session. The name must need no quoting. */
  async createView(
    name: string,
    input: RelationMessage,
    options: SparkJobOptions = {},
  ): Promise<void> {
    await this.command({ createView: { name, input, replace: true } }, options);
  }

  /** Computes a relation now, and keeps its rows on the executors. */
  async hold(input: RelationMessage, options: SparkJobOptions): Promise<Held> {
    const hold = { input, onExecutors: true, now: true, storage: HELD_STORAGE };
    const responses = await this.command({ hold }, options);
    return responses.find((response) => response.hold)!.hold!.held;
  }

  async release(held: Held): Promise<void> {
    await this.command({ release: { held } }, TIDYING);
  }

  /** Spark Connect cannot delete a folder, but a partitioned write of no rows leaves nothing in it. */
  async emptyFolder(path: string): Promise<void> {
    const input = sqlRelation('SELECT 0 AS part, 0 AS value LIMIT 0');
    const options = { 'mapreduce.fileoutputcommitter.marksuccessfuljobs': 'false' };
    const partitionBy = ['part'];
    await this.command(
      { write: { input, format: 'parquet', path, mode: 'overwrite', partitionBy, options } },
      TIDYING,
    );
  }

  /** Runs work that must not be left half done: `close` waits for it. */
  finishing(work: () => Promise<void>): Promise<void> {
    const done = work();
    this.#finishing = Promise.allSettled([this.#finishing, done]);
    return done;
  }

  /** Cancels what is running, and frees the session's views and uploads. */
  async close(): Promise<void> {
    await this.#finishing;
    clearInterval(this.#heartbeat);
    this.#life.abort(
      new FeatureloomError('ENGINE_ERROR', 'The Spark engine is closed', { fix: 'Open another.' }),
    );
    try {
      await this.#channel.call('ReleaseSession', {}, { timeoutMilliseconds: 5000 });
    } catch {
      // A server that cannot be told ends idle sessions by itself.
    }
    this.#channel.close();
  }

  async *#execute(plan: PlanMessage, options: SparkJobOptions): AsyncGenerator<ExecuteResponse> {
    const { task = 'Running on Spark', onProgress } = options;
    const signal = this.#orLife(options.signal);
    const execution = new Execution(this.#channel, plan, this.#tags);
    try {
      for await (const response of execution.responses(this.#patience(options), signal)) {
        const stages = response.progress?.stages;
        if (stages) onProgress?.({ task, fraction: fractionDone(stages) });
        yield response;
      }
    } catch (error) {
      throw await this.#explain(error, signal);
    }
  }

  async #call<Method extends 'AnalyzePlan' | 'Config'>(
    method: Method,
    request: object,
    ownSignal: AbortSignal | undefined,
    timeoutMilliseconds?: number,
  ): Promise<Answers[Method]> {
    const signal = this.#orLife(ownSignal);
    const call = (): Promise<Answers[Method]> =>
      this.#channel.call(method, request, { signal, timeoutMilliseconds });
    try {
      return await this.#patience({}).repeat(call, signal);
    } catch (error) {
      throw await this.#explain(error, signal);
    }
  }

  /** An address that has never answered is more likely wrong than out of reach. */
  #patience({ isBrief, onProgress }: SparkJobOptions): Patience {
    const longest = isBrief || !this.#hasAnswered ? BRIEF_SECONDS : Infinity;
    const seconds = Math.min(longest, this.#channel.address.retrySeconds);
    return new Patience(seconds, () => onProgress?.({ task: 'Reconnecting to Spark' }));
  }

  get #hasAnswered(): boolean {
    return this.#heartbeat !== undefined;
  }

  #orLife(signal: AbortSignal | undefined): AbortSignal {
    return AbortSignal.any(signal ? [signal, this.#life.signal] : [this.#life.signal]);
  }

  async #explain(error: unknown, signal: AbortSignal): Promise<unknown> {
    if (signal.aborted) return signal.reason;
    return explainFailure(error, this.#channel, this.#hasAnswered);
  }

  /**
   * A host that vanishes closes no socket, and Spark drops clients that ping it, so ask it for
   * nothing now and then. That also keeps an idle session from expiring.
   */
  async #beat(): Promise<void> {
    const start = performance.now();
    const request = { change: { set: { pairs: [] } } };
    try {
      await this.#channel.call('Config', request, { timeoutMilliseconds: SILENCE_MILLISECONDS });
    } catch (error) {
      const waited = performance.now() - start;
      // A quick failure reaches running calls by itself. A very late one means that Node was busy.
      if (!isConnectionFault(error) || Math.abs(waited - SILENCE_MILLISECONDS) > 2000) return;
      if (!this.#life.signal.aborted) this.#channel.reconnect();
    }
  }
}

/** Spark plans later stages as earlier ones end, so this can fall as well as rise. */
function fractionDone(stages: readonly StageMessage[]): number {
  const tasks = stages.reduce((sum, stage) => sum + (stage.tasks ?? 0), 0);
  const done = stages.reduce((sum, stage) => sum + (stage.tasksDone ?? 0), 0);
  return tasks === 0 ? 0 : Math.min(1, done / tasks);
}
