import type { RunOptions } from '@featureloom/core/internal';
import type { Helpers } from './helpers.js';
import { startTask, type Task, type Work } from './kernels.js';

const MILLISECONDS_BETWEEN_PAUSES = 100;

const DESCRIPTIONS: Readonly<Record<Task['kernel'], string>> = {
  countRows: 'Grouping rows',
  scatterRows: 'Grouping rows',
  aggregateBlocks: 'Computing features',
  windowBlocks: 'Computing features',
  restoreRows: 'Ordering rows',
};

/** Does the work with the help of other threads, and pauses to report and to hear a signal. */
export async function runShared<Result>(
  work: Work<Result>,
  helpers: Helpers | undefined,
  { onProgress, signal }: RunOptions,
): Promise<Result> {
  let lastPause = performance.now();
  let step = work.next();
  for (; !step.done; step = work.next()) {
    const task = step.value;
    const isShared = helpers !== undefined && task.shared && task.pieceCount > 1;
    const nextPiece = new Int32Array(isShared ? new SharedArrayBuffer(4) : new ArrayBuffer(4));
    const offer = isShared ? helpers.offer(task, nextPiece) : undefined;
    let left = task.pieceCount;
    if (task.shared) lastPause = -Infinity;
    try {
      const runPiece = startTask(task);
      for (let piece; (piece = Atomics.add(nextPiece, 0, 1)) < task.pieceCount; left--) {
        runPiece(piece);
        if (performance.now() - lastPause < MILLISECONDS_BETWEEN_PAUSES) continue;
        onProgress?.({ task: DESCRIPTIONS[task.kernel], fraction: (piece + 1) / task.pieceCount });
        await new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
        signal?.throwIfAborted();
        lastPause = performance.now();
      }
    } finally {
      // After a fault or a signal, this leaves the helpers nothing to take.
      Atomics.store(nextPiece, 0, task.pieceCount);
    }
    await offer?.finished(left);
  }
  return step.value;
}
