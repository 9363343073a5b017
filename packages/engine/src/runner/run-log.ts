import { printWarning, withoutRepeats } from '@featureloom/core/internal';
import type { RunOptions, Warning, WarningHandler } from '@featureloom/core/internal';
import { finish, wait, type Routine } from './routine.js';

export type Phase = 'read' | 'learn' | 'compute' | 'write';

/** What passes between a run and its caller: warnings, progress, timings and the signal to stop. */
export class RunLog {
  readonly startedAt = new Date();
  readonly warnings: Warning[] = [];
  readonly milliseconds: Partial<Record<Phase, number>> = {};
  readonly warn: WarningHandler;
  readonly signal: AbortSignal | undefined;
  readonly onProgress: RunOptions['onProgress'];

  constructor({ onWarning = printWarning, onProgress, signal }: RunOptions) {
    this.signal = signal;
    this.onProgress = onProgress;
    this.warn = withoutRepeats((warning) => {
      this.warnings.push(warning);
      onWarning(warning);
    });
  }

  /** Announces a task, and gives the options under which an engine reports on it. */
  startTask(task: string): RunOptions {
    const { warn, onProgress, signal } = this;
    signal?.throwIfAborted();
    onProgress?.({ task });
    return { onWarning: warn, onProgress, signal };
  }

  /** Announces and times a task that is not the runner's own, such as a user's class at work. */
  during<Result>(phase: Phase, task: string, work: () => Promise<Result>): Promise<Result> {
    this.startTask(task);
    function* routine(): Routine<Result> {
      return yield* wait(work());
    }
    return finish(this.timed(phase, routine()));
  }

  /** Whatever fails after the signal has come fails with the signal's reason. */
  *timed<Result>(phase: Phase, routine: Routine<Result>): Routine<Result> {
    const start = performance.now();
    try {
      return yield* routine;
    } catch (error) {
      this.signal?.throwIfAborted();
      throw error;
    } finally {
      this.milliseconds[phase] = (this.milliseconds[phase] ?? 0) + performance.now() - start;
    }
  }
}
