import { EventEmitter } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { FeatureloomError } from '@featureloom/core/internal';
import type { HireHelpers, Offer, Pieces } from '../parallel/helpers.js';
import type { Reply, Request } from './messages.js';
import { Sharer } from './share.js';

/** Idle workers are kept this long, because a new one must compile the kernels again. */
const IDLE_MILLISECONDS = 3000;

/** The process's worker threads. They never keep it alive, and end when they have been idle. */
class WorkerPool extends EventEmitter<{ reply: [Reply]; failure: [Error] }> {
  readonly #workers = new Set<Worker>();
  #holders = 0;
  #idleTimer: NodeJS.Timeout | undefined;
  #nextId = 0;

  hold(workerCount: number): void {
    clearTimeout(this.#idleTimer);
    this.#holders++;
    while (this.#workers.size < workerCount) this.#start();
    for (const worker of this.#workers) worker.ref();
  }

  release(): void {
    if (--this.#holders > 0) return;
    for (const worker of this.#workers) worker.unref();
    this.#idleTimer = setTimeout(() => {
      for (const worker of this.#workers) void worker.terminate();
      this.#workers.clear();
    }, IDLE_MILLISECONDS).unref();
  }

  /** Gives the id that the replies carry. */
  send(request: Omit<Request, 'id'>, workerCount: number): number {
    const id = this.#nextId++;
    for (const worker of [...this.#workers].slice(0, workerCount)) {
      worker.postMessage({ ...request, id });
    }
    return id;
  }

  #start(): void {
    // The build bundles worker.ts, since loading its modules one by one takes longer than many tasks.
    // The parent's flags may name an entry point or a loader that a worker has no use for.
    const worker = new Worker(new URL('./worker.cjs', import.meta.url), { execArgv: [] });
    worker.on('message', (reply: Reply) => this.emit('reply', reply));
    worker.on('error', (error: Error) => {
      this.#workers.delete(worker);
      this.emit('failure', error);
    });
    this.#workers.add(worker);
  }
}

let sharedPool: WorkerPool | undefined;

export const hireHelpers: HireHelpers = (threads = availableParallelism(), warn) => {
  if (threads <= 1) return undefined;
  const pool = (sharedPool ??= new WorkerPool().setMaxListeners(0));
  const sharer = new Sharer();
  let tally: Tally | undefined;
  const onReply = (reply: Reply): void => tally?.count(reply);
  const onFailure = (error: Error): void => {
    tally?.fail(error);
    warn({
      code: 'WORKER_FAILED',
      message: `A worker thread failed, which slows the run: ${error.message}`,
    });
  };
  pool
    .on('reply', onReply)
    .on('failure', onFailure)
    .hold(threads - 1);
  return {
    offer(unshared: Pieces, nextPiece: Int32Array, results: unknown[]): Offer {
      const { value: task, sharedBytes } = sharer.share(unshared);
      return (tally = new Tally(pool.send({ task, nextPiece, sharedBytes }, threads - 1), results));
    },
    release: () => pool.off('reply', onReply).off('failure', onFailure).release(),
  };
};

/** Counts the pieces that workers have finished of one task. */
class Tally implements Offer {
  #finishedPieces = 0;
  #failure: { cause: unknown } | undefined;
  #wake: (() => void) | undefined;

  constructor(
    private readonly id: number,
    private readonly results: unknown[],
  ) {}

  count({ id, finished, error }: Reply): void {
    if (id !== this.id) return;
    for (const [piece, result] of finished) this.results[piece] = result;
    this.#finishedPieces += finished.length;
    if (error !== undefined) this.fail(error);
    this.#wake?.();
  }

  fail(cause: unknown): void {
    this.#failure = { cause };
    this.#wake?.();
  }

  async finished(pieceCount: number): Promise<void> {
    while (this.#finishedPieces < pieceCount) {
      if (this.#failure) {
        const { cause } = this.#failure;
        throw new FeatureloomError('ENGINE_ERROR', `A worker thread failed: ${String(cause)}`, {
          fix: 'If memory ran out, use the DuckDB engine.',
          cause,
        });
      }
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
  }
}
