import { setTimeout as sleep } from 'node:timers/promises';
import { isConnectionFault } from './failures.js';

/** For calls that nobody should wait long for: the first one, and those that tidy up. */
export const BRIEF_SECONDS = 3;
const FIRST_PAUSE_MILLISECONDS = 50;
const LONGEST_PAUSE_MILLISECONDS = 4000;

/** How long one call goes on trying when its connection fails. */
export class Patience {
  readonly #seconds: number;
  readonly #onWait: (() => void) | undefined;
  #outage: { readonly deadline: number; pause: number } | undefined;

  constructor(seconds: number, onWait?: () => void) {
    this.#seconds = seconds;
    this.#onWait = onWait;
  }

  /** The server has answered, so the next outage gets the whole time again. */
  renew(): void {
    this.#outage = undefined;
  }

  /** Pauses before the next try, or throws the error if there is to be none. */
  async waitAfter(error: unknown, signal?: AbortSignal): Promise<void> {
    signal?.throwIfAborted();
    const outage = (this.#outage ??= {
      deadline: performance.now() + this.#seconds * 1000,
      pause: FIRST_PAUSE_MILLISECONDS,
    });
    const left = outage.deadline - performance.now();
    if (!isConnectionFault(error) || left <= 0) throw error;
    this.#onWait?.();
    // Clients that lost a server together should not all come back together.
    await sleep(Math.min(left, outage.pause * (1 + Math.random() / 4)), undefined, { signal });
    outage.pause = Math.min(2 * outage.pause, LONGEST_PAUSE_MILLISECONDS);
  }

  /** Makes a call that does no harm if it arrives twice. */
  async repeat<Result>(call: () => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    for (;;) {
      try {
        return await call();
      } catch (error) {
        await this.waitAfter(error, signal);
      }
    }
  }
}
