import type { RunOptions } from '@featureloom/core/internal';
import type { Helpers } from './helpers.js';
import { startTask, type Task, type Work } from './kernels.js';
import { sharePieces } from './share-pieces.js';

const DESCRIPTIONS: Readonly<Record<Task['kernel'], string>> = {
  countRows: 'Grouping rows',
  scatterRows: 'Grouping rows',
  aggregateBlocks: 'Computing features',
  windowBlocks: 'Computing features',
  restoreRows: 'Ordering rows',
  restoreColumns: 'Ordering rows',
};

/** Does the work with the help of other threads, and pauses to report and to hear a signal. */
export async function runShared<Result>(
  work: Work<Result>,
  helpers: Helpers | undefined,
  { onProgress, signal }: RunOptions,
): Promise<Result> {
  let step = work.next();
  for (; !step.done; step = work.next()) {
    const task = step.value;
    const report = (fraction: number): void =>
      onProgress?.({ task: DESCRIPTIONS[task.kernel], fraction });
    const sharing = task.shared ? { helpers, onFraction: report } : {};
    await sharePieces(task, () => startTask(task), { ...sharing, signal });
  }
  return step.value;
}
