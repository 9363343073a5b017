import type { Helpers, Pieces } from './helpers.js';

const MILLISECONDS_BETWEEN_PAUSES = 100;

export interface Sharing {
  readonly helpers?: Helpers;
  readonly signal?: AbortSignal;
  readonly onFraction?: (fraction: number) => void;
}

/**
 * Runs a task's pieces here and on the helpers, and gives what each returned. `start` prepares this
 * thread. It pauses now and then, to report and to hear a signal.
 */
export async function sharePieces<Result>(
  task: Pieces,
  start: () => ((piece: number) => Result) | Promise<(piece: number) => Result>,
  { helpers, signal, onFraction }: Sharing,
): Promise<Result[]> {
  const isShared = helpers !== undefined && task.pieceCount > 1;
  const nextPiece = new Int32Array(isShared ? new SharedArrayBuffer(4) : new ArrayBuffer(4));
  const results = new Array<Result>(task.pieceCount);
  const offer = isShared ? helpers.offer(task, nextPiece, results) : undefined;
  let left = task.pieceCount;
  let lastPause = onFraction ? -Infinity : performance.now();
  try {
    const runPiece = await start();
    for (let piece; (piece = Atomics.add(nextPiece, 0, 1)) < task.pieceCount; left--) {
      results[piece] = runPiece(piece);
      if (performance.now() - lastPause < MILLISECONDS_BETWEEN_PAUSES) continue;
      onFraction?.((piece + 1) / task.pieceCount);
      await new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(resolve));
      signal?.throwIfAborted();
      lastPause = performance.now();
    }
  } finally {
    // After a fault or a signal, this leaves the helpers nothing to take.
    Atomics.store(nextPiece, 0, task.pieceCount);
  }
  await offer?.finished(left);
  return results;
}
