import { randomUUID } from 'node:crypto';
import type { RelationMessage } from '../connect/messages.js';
import { TIDYING, type SparkJobOptions, type ConnectSession } from '../connect/session.js';
import { literalPath, parquetSql, viewName } from '../names.js';

/** Rows kept on the cluster for later queries. */
export interface Stored {
  /** What follows `FROM`. */
  readonly from: string;
  drop(): Promise<void>;
}

/** Keeps intermediate rows: in the checkpoint folder if there is one, or else on the executors. */
export class ClusterScratch {
  readonly #session: ConnectSession;
  readonly #folder: string | undefined;
  #count = 0;
  #hasFiles = false;

  constructor(session: ConnectSession, checkpointFolder: string | undefined) {
    this.#session = session;
    this.#folder = checkpointFolder?.replace(/\/*$/, `/featureloom-${randomUUID()}`);
  }

  /** Lets SQL refer to a relation, without computing it. */
  async name(input: RelationMessage, options: SparkJobOptions): Promise<Stored> {
    const from = viewName();
    await this.#session.createView(from, input, options);
    return { from, drop: () => this.#session.run(`DROP VIEW ${from}`, TIDYING) };
  }

  /** Computes a relation now, and keeps its rows. */
  async store(input: RelationMessage, options: SparkJobOptions): Promise<Stored> {
    if (this.#folder === undefined) return this.#hold(input, options);
    const path = `${this.#folder}/${this.#count++}`;
    this.#hasFiles = true;
    await this.#session.command(
      { write: { input, format: 'parquet', path, mode: 'create' } },
      options,
    );
    return { from: parquetSql(literalPath(path)), drop: () => this.#session.emptyFolder(path) };
  }

  /** Removes the files. What the executors hold goes with the session. */
  async clear(): Promise<void> {
    if (this.#hasFiles) await this.#session.emptyFolder(this.#folder!);
  }

  async #hold(input: RelationMessage, options: SparkJobOptions): Promise<Stored> {
    const held = await this.#session.hold(input, options);
    const view = await this.name({ held }, options);
    const drop = async (): Promise<void> => {
      await view.drop();
      await this.#session.release(held);
    };
    return { from: view.from, drop };
  }
}
