import { constants } from 'node:os';
import { setImmediate } from 'node:timers/promises';

const SIGNALS = ['SIGINT', 'SIGTERM'] as const;
const GRACE_MILLISECONDS = 5000;

/** The reason with which Ctrl-C stops a run. */
export class Interrupted extends Error {
  readonly exitCode: number;

  constructor(signal: NodeJS.Signals) {
    super('Interrupted.');
    this.exitCode = 128 + constants.signals[signal];
  }
}

/** Turns Ctrl-C into an abort, so that jobs are cancelled and temporary files removed. */
export class Interrupts {
  readonly #controller = new AbortController();
  readonly signal = this.#controller.signal;

  constructor() {
    this.listen();
  }

  /**
   * A busy thread runs no handler, so Ctrl-C would go unheard until the work ended. Computing in
   * memory leaves nothing to clean up, and the system may end the process at once.
   */
  readonly whileComputing = async <Result>(work: () => Promise<Result>): Promise<Result> => {
    await setImmediate();
    this.signal.throwIfAborted();
    this.close();
    try {
      return await work();
    } finally {
      this.listen();
    }
  };

  close(): void {
    for (const signal of SIGNALS) process.off(signal, this.stop);
  }

  private listen(): void {
    for (const signal of SIGNALS) process.on(signal, this.stop);
  }

  private readonly stop = (signal: NodeJS.Signals): void => {
    const reason = new Interrupted(signal);
    // A second Ctrl-C ends the process at once.
    this.close();
    this.#controller.abort(reason);
    setTimeout(() => process.exit(reason.exitCode), GRACE_MILLISECONDS).unref();
  };
}
