import type { WarningHandler } from '@featureloom/core/internal';
import type { Task } from './kernels.js';

/** Other threads that take pieces of a task, for as long as a run holds them. */
export interface Helpers {
  /**
   * Offers a task. Whoever is free takes the next piece by adding to `nextPiece[0]`, so a thread that
   * starts late or never delays nothing.
   */
  offer(task: Task, nextPiece: Int32Array): Offer;
  release(): void;
}

export interface Offer {
  /** Resolves when the helpers have finished so many pieces. */
  finished(pieceCount: number): Promise<void>;
}

/** `threads` includes the caller's own, and defaults to the number of cores. */
export type HireHelpers = (
  threads: number | undefined,
  warn: WarningHandler,
) => Helpers | undefined;

/** Outside Node there are none. */
export const hireHelpers: HireHelpers = () => undefined;
