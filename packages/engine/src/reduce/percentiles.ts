import { allocateIntegers } from '../columns/allocate.js';
import type { Multiset, Ranks } from './multiset.js';

function interpolate(below: number, above: number, fraction: number): number {
  if (fraction === 0 || below === above) return below;
  const gap = above - below;
  // An infinite gap would make NaN of a result that is itself infinite.
  return Number.isFinite(gap) ? below + gap * fraction : below * (1 - fraction) + above * fraction;
}

/** Up to this many values, moving them is quicker than ranking and counting them. */
export const LONGEST_SORTED = 64;

/** The values of the one multiset in use. A constant is faster: see scratch.ts. */
const sorted = new Float64Array(LONGEST_SORTED + 1);

/** For few values at a time: they are simply kept in order. Indexing avoids branches on the data. */
export class SortedPercentile implements Multiset {
  #size = 0;

  constructor(private readonly p: number) {}

  add(_event: number, value: number): void {
    let place = this.#size++;
    // Above the value, each place takes its predecessor.
    for (let position = place; position > 0; position--) {
      const moves = +(sorted[position - 1] > value);
      sorted[position] = sorted[position - moves];
      place -= moves;
    }
    sorted[place] = value;
  }

  remove(_event: number, value: number): void {
    const size = --this.#size;
    // From the value on, each place takes its successor.
    for (let position = 0; position < size; position++) {
      sorted[position] = sorted[position + +(sorted[position] >= value)];
    }
  }

  read(size: number): number {
    const position = this.p * (size - 1);
    const below = position | 0;
    return interpolate(sorted[below], sorted[below + 1], position - below);
  }
}

/** For any number of values, in logarithmic time: a Fenwick tree counts them by rank. */
export class CountedPercentile implements Multiset {
  readonly #counts: Int32Array;

  constructor(
    private readonly ranks: Ranks,
    private readonly p: number,
  ) {
    this.#counts = allocateIntegers(ranks.valueOf.length + 1);
  }

  add(event: number): void {
    this.#change(event, 1);
  }

  remove(event: number): void {
    this.#change(event, -1);
  }

  read(size: number): number {
    const position = this.p * (size - 1);
    const below = Math.floor(position);
    if (below === position) return this.#select(below);
    return interpolate(this.#select(below), this.#select(below + 1), position - below);
  }

  #change(event: number, by: number): void {
    const counts = this.#counts;
    for (let node = this.ranks.rankOf[event] + 1; node < counts.length; node += node & -node) {
      counts[node] += by;
    }
  }

  /** The value with `skipped` values before it. */
  #select(skipped: number): number {
    const counts = this.#counts;
    let rank = 0;
    for (let stride = 1 << (31 - Math.clz32(counts.length)); stride > 0; stride >>= 1) {
      if (rank + stride >= counts.length || counts[rank + stride] > skipped) continue;
      rank += stride;
      skipped -= counts[rank];
    }
    return this.ranks.valueOf[rank];
  }
}
