import { createRequire } from 'node:module';
import { parentPort } from 'node:worker_threads';
import { countSharedBytes } from '../columns/allocate.js';
import type { Pieces } from '../parallel/helpers.js';
import { startTask, type Task } from '../parallel/kernels.js';
import type { Reply, Request } from './messages.js';

type RunPiece = (piece: number) => unknown;
type Kernels = Record<string, (input: unknown) => RunPiece | Promise<RunPiece>>;

function start(task: Pieces): RunPiece | Promise<RunPiece> {
  if (task.module === undefined) return startTask(task as Task);
  return (createRequire(task.module)(task.module) as Kernels)[task.kernel](task.input);
}

async function serve({ id, task, nextPiece, sharedBytes }: Request): Promise<Reply> {
  // Shared arrays are freed only when every thread has collected its garbage.
  countSharedBytes(task, sharedBytes);
  const finished: [number, unknown][] = [];
  if (Atomics.load(nextPiece, 0) >= task.pieceCount) return { id, finished };
  try {
    const runPiece = await start(task);
    for (let piece; (piece = Atomics.add(nextPiece, 0, 1)) < task.pieceCount;) {
      finished.push([piece, runPiece(piece)]);
    }
    return { id, finished };
  } catch (error) {
    return { id, finished, error };
  }
}

parentPort?.on('message', (request: Request) => {
  void serve(request).then((reply) => parentPort?.postMessage(reply));
});
