import { BATCH_ROWS, batchesOf } from './batches.js';

const batch = new Float64Array(BATCH_ROWS);

/** Where there are no numbers, `least` is above `most`. */
export interface Extent {
  least: number;
  most: number;
  hasNull: boolean;
}

const known = new WeakMap<Float64Array, Extent>();

/** Spares later passes over values that a reader has just had in cache. They must never change. */
export function rememberExtent(values: Float64Array, extent: Extent): void {
  known.set(values, extent);
}

/** The extent of several columns together. */
export function extentOf(...parts: readonly Float64Array[]): Extent {
  return unionOf(parts.map((values) => known.get(values) ?? measure(values)));
}

export function unionOf(extents: readonly Extent[]): Extent {
  return extents.reduce(
    (all, { least, most, hasNull }) => ({
      least: Math.min(all.least, least),
      most: Math.max(all.most, most),
      hasNull: all.hasNull || hasNull,
    }),
    { least: Infinity, most: -Infinity, hasNull: false },
  );
}

function measure(values: Float64Array): Extent {
  const extent = unionOf([]);
  for (const part of batchesOf(values)) widen(extent, part);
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
