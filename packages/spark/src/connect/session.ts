import { FeatureloomError, type RunOptions } from '@featureloom/core/internal';
import { tableFromIPC, type Table } from 'apache-arrow';
import type { Address } from './address.js';
import { GrpcChannel, type GrpcOptions } from './channel.js';
import { execute } from './execution.js';
import { explainFailure, isConnectionFault, lostConnection, unreachable } from './failures.js';
import { sqlRelation } from './messages.js';
import type {
  Command,
  ExecuteResponse,
  PlanMessage,
  RelationMessage,
  StageMessage,
  StructField,
} from './messages.js';

export interface SparkJobOptions extends RunOptions {
  /** What progress reports call the job. */
  readonly task?: string;
}

const CONNECT_MILLISECONDS = 10_000;
const HEARTBEAT_MILLISECONDS = 15_000;
/** Longer than a busy driver pauses to collect garbage. */
const SILENCE_MILLISECONDS = 60_000;

/** A Spark Connect session of our own: its settings and temporary views are seen by nobody else. */
export class ConnectSession {
  readonly #channel: GrpcChannel;
  readonly #tags: readonly string[];
  /** Ends all calls when the session closes or the server falls silent. */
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
    const answer = await this.#guard(signal, (either) =>
      this.#channel.call('Config', request, {
        signal: either,
        timeoutMilliseconds: SILENCE_MILLISECONDS,
      }),
    );
    this.#channel.serverSessionId = answer.serverSessionId;
  }

  /** The columns of a query, without running it. */
  async describe(query: RelationMessage, signal?: AbortSignal): Promise<readonly StructField[]> {
    const answer = await this.#guard(signal, (either) =>
      this.#channel.call('AnalyzePlan', { schema: { plan: { query } } }, { signal: either }),
    );
    return answer.schema?.type.struct?.fields ?? [];
  }

  /** The URLs of the files that a query would read. */
  async filesOf(query: RelationMessage, signal?: AbortSignal): Promise<readonly string[]> {
    const answer = await this.#guard(signal, (either) =>
      this.#channel.call('AnalyzePlan', { files: { plan: { query } } }, { signal: either }),
    );
    return answer.files?.urls ?? [];
  }

  /** A query's result in pieces, in order. There is at least one, and Spark waits for a slow reader. */
  async *query(text: string, options: SparkJobOptions = {}): AsyncGenerator<Table> {
    for await (const { batch } of this.#execute({ query: sqlRelation(text) }, options)) {
      if (batch) yield tableFromIPC(batch.arrow);
    }
  }

  /** A small result, with cells as Arrow gives them. */
  async rows(text: string, options: SparkJobOptions = {}): Promise<unknown[][]> {
    const rows: unknown[][] = [];
    for await (const table of this.query(text, options)) {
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

  /** Spark Connect cannot delete a folder, but a partitioned write of no rows leaves nothing in it. */
  async emptyFolder(path: string): Promise<void> {
    const input = sqlRelation('SELECT 0 AS part, 0 AS value LIMIT 0');
    const options = { 'mapreduce.fileoutputcommitter.marksuccessfuljobs': 'false' };
    await this.command({
      write: { input, format: 'parquet', path, mode: 'overwrite', partitionBy: ['part'], options },
    });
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
    try {
      for await (const response of execute(this.#channel, plan, this.#tags, signal)) {
        const stages = response.progress?.stages;
        if (stages) onProgress?.({ task, fraction: fractionDone(stages) });
        yield response;
      }
    } catch (error) {
      throw await this.#explain(error, signal);
    }
  }

  async #guard<Result>(
    signal: AbortSignal | undefined,
    call: (signal: AbortSignal) => Promise<Result>,
  ): Promise<Result> {
    const either = this.#orLife(signal);
    try {
      return await call(either);
    } catch (error) {
      throw await this.#explain(error, either);
    }
  }

  #orLife(signal: AbortSignal | undefined): AbortSignal {
    return AbortSignal.any(signal ? [signal, this.#life.signal] : [this.#life.signal]);
  }

  async #explain(error: unknown, signal: AbortSignal): Promise<unknown> {
    if (signal.aborted) return signal.reason;
    return explainFailure(error, this.#channel, this.#heartbeat !== undefined);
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
      const reason = `no answer in ${SILENCE_MILLISECONDS / 1000} seconds`;
      this.#life.abort(lostConnection(this.#channel.address, reason));
    }
  }
}

/** Spark plans later stages as earlier ones end, so this can fall as well as rise. */
function fractionDone(stages: readonly StageMessage[]): number {
  const tasks = stages.reduce((sum, stage) => sum + (stage.tasks ?? 0), 0);
  const done = stages.reduce((sum, stage) => sum + (stage.tasksDone ?? 0), 0);
  return tasks === 0 ? 0 : Math.min(1, done / tasks);
}
