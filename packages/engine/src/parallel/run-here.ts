import { startTask, type Work } from './kernels.js';

/** Does all of the work on this thread, without a pause. */
export function runHere<Result>(work: Work<Result>): Result {
  let step = work.next();
  for (; !step.done; step = work.next()) {
    const runPiece = startTask(step.value);
    for (let piece = 0; piece < step.value.pieceCount; piece++) runPiece(piece);
  }
  return step.value;
}
