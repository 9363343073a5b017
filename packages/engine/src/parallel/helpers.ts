import type { WarningHandler } from '@featureloom/core/internal';

/** Work in independent pieces, which may run in any order on any thread. */
export interface Pieces {
  readonly kernel: string;
  /** The path of a CommonJS file that exports the kernel, if it is not the engine's own. */
  readonly module?: string;
  readonly input: unknown;
  readonly pieceCount: number;
}

/** Other threads that take pieces of a task, for as long as a run holds them. */
export interface Helpers {
  /**
   * Offers a task. Whoever is free takes the next piece by adding to `nextPiece[0]`, so a thread that
   * starts late or never delays nothing. What a piece returns is put at its place in `results`.
   */
  offer(task: Pieces, nextPiece: Int32Array, results: unknown[]): Offer;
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
