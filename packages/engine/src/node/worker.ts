import { parentPort } from 'node:worker_threads';
import { countSharedBytes } from '../columns/allocate.js';
import { startTask } from '../parallel/kernels.js';
import type { Reply, Request } from './messages.js';

function serve({ id, task, nextPiece, sharedBytes }: Request): Reply {
  // Shared arrays are freed only when every thread has collected its garbage.
  countSharedBytes(task, sharedBytes);
  let finishedPieces = 0;
  try {
    let runPiece: ((piece: number) => void) | undefined;
    for (let piece; (piece = Atomics.add(nextPiece, 0, 1)) < task.pieceCount; finishedPieces++) {
      (runPiece ??= startTask(task))(piece);
    }
    return { id, finishedPieces };
  } catch (error) {
    return { id, finishedPieces, error };
  }
}

parentPort?.on('message', (request: Request) => parentPort?.postMessage(serve(request)));
