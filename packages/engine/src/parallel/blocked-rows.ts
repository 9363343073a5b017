import { LARGEST_WHOLE_BLOCK } from '../sizes.js';

export interface BlockedRows {
  /** Block b is at `[starts[b], starts[b + 1])`. */
  readonly starts: Int32Array;
  /** Each row's key among its block's own. */
  readonly groups: Int32Array;
  /** Where large blocks are sliced by time: block b has the slices from `firsts[b]` on. */
  readonly slices?: { readonly firsts: Int32Array; readonly starts: Int32Array };
}

/** The order in which to take blocks, so that no thread is left with a hot key at the end. */
export function largestFirst({ starts }: BlockedRows): number[] {
  const sizeOf = (block: number): number => starts[block + 1] - starts[block];
  const blocks = Array.from({ length: starts.length - 1 }, (_, block) => block);
  const isLarge = (block: number): boolean => sizeOf(block) > LARGEST_WHOLE_BLOCK;
  const large = blocks.filter(isLarge).sort((left, right) => sizeOf(right) - sizeOf(left));
  return [...large, ...blocks.filter((block) => !isLarge(block))];
}

/** The starts and the end of a block's slices, from its own start. */
export function slicesOf({ starts, slices }: BlockedRows, block: number): Int32Array {
  const own = slices
    ? slices.starts.subarray(slices.firsts[block], slices.firsts[block + 1] + 1)
    : starts.subarray(block, block + 2);
  return own.map((start) => start - starts[block]);
}

/**
 * Prepares one thread for a task, and gives the function that runs a piece. The arrays that a
 * piece allocates are the pool's, and last only until it ends.
 */
export type Kernel<Input> = (input: Input) => (piece: number) => void;
