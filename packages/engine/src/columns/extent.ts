import { BATCH_ROWS, batchesOf } from './batches.js';

const batch = new Float64Array(BATCH_ROWS);

/** Where there are no numbers, `least` is above `most`. */
export interface Extent {
  least: number;
  most: number;
  hasNull: boolean;
}

/** The extent of several columns together. */
export function extentOf(...parts: readonly Float64Array[]): Extent {
  const extent = { least: Infinity, most: -Infinity, hasNull: false };
  for (const values of parts.flatMap(batchesOf)) widen(extent, values);
  return extent;
}

function widen(extent: Extent, values: Float64Array): void {
  const { length } = values;
  batch.set(values);
  let { least, most } = extent;
  for (let row = 0; row < length; row++) {
    const value = batch[row];
    if (value >= least && value <= most) continue;
    if (value < least) least = value;
    if (value > most) most = value;
    if (value !== value) extent.hasNull = true;
  }
  extent.least = least;
  extent.most = most;
}

export function hasInfinity(values: Float64Array): boolean {
  const { least, most } = extentOf(values);
  return least === -Infinity || most === Infinity;
}
