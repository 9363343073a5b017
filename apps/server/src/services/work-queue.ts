import { ApiError } from '../api-error.js';

/** Lets a few tasks work at once and a bounded number wait, first come first served. */
export class WorkQueue {
  readonly #waiting = new Set<() => void>();
  #working = 0;

  constructor(
    private readonly noun: string,
    private readonly mostWorking: number,
    private readonly mostWaiting: number,
  ) {}

  get isIdle(): boolean {
    return this.#working === 0;
  }

  checkRoom(): void {
    if (this.#waiting.size < this.mostWaiting) return;
    const limit = `The queue of ${this.noun} is full, at ${this.mostWaiting}`;
    throw new ApiError('BUSY', `${limit}. Try again later, or raise --max-queue.`);
  }

  /** The task has its place when this returns. `signal` takes it out of the queue. */
  async run<Result>(task: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    this.checkRoom();
    if (this.#working < this.mostWorking) this.#working++;
    else await this.#wait(signal);
    try {
      return await task();
    } finally {
      const [next] = this.#waiting;
      if (next) next();
      else this.#working--;
    }
  }

  #wait(signal?: AbortSignal): Promise<void> {
    return new Promise((resolve, reject) => {
      const start = (): void => {
        this.#waiting.delete(start);
        signal?.removeEventListener('abort', leave);
        resolve();
      };
      const leave = (): void => {
        this.#waiting.delete(start);
        reject(signal!.reason as Error);
      };
      this.#waiting.add(start);
      signal?.addEventListener('abort', leave);
    });
  }
}
