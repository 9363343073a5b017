import type { Task } from '../parallel/kernels.js';

export interface Request {
  readonly id: number;
  readonly task: Task;
  readonly nextPiece: Int32Array;
  /** The size of the shared arrays in the task. */
  readonly sharedBytes: number;
}

export interface Reply {
  readonly id: number;
  readonly finishedPieces: number;
  readonly error?: unknown;
}
