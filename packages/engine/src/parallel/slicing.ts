import { BLOCK_ROWS, LARGEST_WHOLE_BLOCK } from '../sizes.js';
import { MOST_BLOCKS, type Slicing } from './partition-kernels.js';

const SAMPLES = 1000;

/** The order within a key. NaN is last in both directions. */
export interface Order {
  readonly clock: Float64Array;
  readonly descending: boolean;
}

/**
 * Cuts blocks that do not fit in cache into slices of time that do, unless times are bunched
 * together. Sorting them, and reading and writing in sorted order, then stays in cache.
 */
export function sliceLargeBlocks(
  starts: Int32Array,
  { clock, descending }: Order,
): Slicing | undefined {
  const blockCount = starts.length - 1;
  const sliceRows = Math.max(BLOCK_ROWS, starts[blockCount] / MOST_BLOCKS);
  const firstBins = new Int32Array(blockCount + 1);
  for (let block = 0; block < blockCount; block++) {
    const rowCount = starts[block + 1] - starts[block];
    const binCount = rowCount > LARGEST_WHOLE_BLOCK ? Math.floor(rowCount / sliceRows) : 1;
    firstBins[block + 1] = firstBins[block] + Math.max(1, binCount);
  }
  if (firstBins[blockCount] === blockCount) return undefined;
  const [least, most] = usualRange(clock);
  // Equal times, and ranges so wide or narrow that they overflow, cannot be sliced.
  if (!Number.isFinite(most - least) || !Number.isFinite(1 / (most - least))) return undefined;
  const [from, to] = descending ? [most, least] : [least, most];
  return { clock, from, to, firstBins };
}

/** The range of a sample without its outer hundredths, so that a stray time does not widen it. */
function usualRange(clock: Float64Array): [number, number] {
  const sample = Float64Array.from(
    { length: SAMPLES },
    (_, index) => clock[Math.floor((index * clock.length) / SAMPLES)],
  )
    .filter(Number.isFinite)
    .sort();
  const stray = Math.floor(sample.length / 100);
  return [sample[stray], sample[sample.length - 1 - stray]];
}
