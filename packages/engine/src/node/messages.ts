import type { Pieces } from '../parallel/helpers.js';

export interface Request {
  readonly id: number;
  readonly task: Pieces;
  readonly nextPiece: Int32Array;
  /** The size of the shared arrays in the task. */
  readonly sharedBytes: number;
}

export interface Reply {
  readonly id: number;
  /** Each piece that the worker finished, with what it returned. */
  readonly finished: readonly (readonly [piece: number, result: unknown])[];
  readonly error?: unknown;
}
