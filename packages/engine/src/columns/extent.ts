import { loop } from '../loops/call-loop.js';
import { batchesOf } from './batches.js';

const widenBounds = loop<[Float64Array, Float64Array, number]>('widenBounds', 1);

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
  const bounds = Float64Array.of(Infinity, -Infinity);
  const nulls = batchesOf(values).map((batch) => widenBounds(bounds, batch, batch.length));
  return { least: bounds[0], most: bounds[1], hasNull: nulls.includes(1) };
}

export function hasInfinity(values: Float64Array): boolean {
  const { least, most } = extentOf(values);
  return least === -Infinity || most === Infinity;
}
