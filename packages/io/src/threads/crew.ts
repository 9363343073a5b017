import { fileURLToPath } from 'node:url';
import { printWarning, type WarningHandler } from '@featureloom/core/internal';
import { hireHelpers, sharePieces } from '@featureloom/engine/internal';
import * as kernels from './kernels.js';

/** Fewer cells are done before a worker thread has started. */
const LEAST_SHARED_CELLS = 1 << 22;

type Kernels = typeof kernels;
type ResultOf<Name extends keyof Kernels> = ReturnType<Awaited<ReturnType<Kernels[Name]>>>;

export interface CrewOptions {
  readonly threads?: number;
  readonly signal?: AbortSignal;
  readonly onWarning?: WarningHandler;
}

/** Runs all pieces of a kernel, and gives what each returned. The arrays that it writes must be shared. */
export type RunPieces = <Name extends keyof Kernels>(
  kernel: Name,
  input: Parameters<Kernels[Name]>[0],
  pieceCount: number,
  onFraction?: (fraction: number) => void,
) => Promise<ResultOf<Name>[]>;

/** Gives `work` the engine's worker threads, if there are enough cells to read or write. */
export async function withCrew<Result>(
  cellCount: number,
  { threads, signal, onWarning = printWarning }: CrewOptions,
  work: (run: RunPieces) => Promise<Result>,
): Promise<Result> {
  const helpers = cellCount >= LEAST_SHARED_CELLS ? hireHelpers(threads, onWarning) : undefined;
  const module = helpers && fileURLToPath(new URL('./kernels.cjs', import.meta.url));
  try {
    return await work((kernel, input, pieceCount, onFraction) => {
      signal?.throwIfAborted();
      const start = kernels[kernel] as (input: unknown) => (piece: number) => never;
      const task = { module, kernel, input, pieceCount };
      return sharePieces(task, () => start(input), { helpers, signal, onFraction });
    });
  } finally {
    helpers?.release();
  }
}
