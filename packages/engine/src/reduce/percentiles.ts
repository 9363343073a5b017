import type { Multiset, Ranks } from './multiset.js';

function interpolate(below: number, above: number, fraction: number): number {
  if (fraction === 0 || below === above) return below;
  const gap = above - below;
  // An infinite gap would make NaN of a result that is itself infinite.
  return Number.isFinite(gap) ? below + gap * fraction : below * (1 - fraction) + above * fraction;
}

/** For few values at a time: they are simply kept in order. */
export class SortedPercentile implements Multiset {
  readonly #sorted: Float64Array;
  #size = 0;

  constructor(
    private readonly values: Float64Array,
    private readonly p: number,
    capacity: number,
  ) {
    this.#sorted = new Float64Array(capacity + 1);
  }

  add(event: number): void {
    const sorted = this.#sorted;
    const value = this.values[event];
    let position = this.#size++;
    for (; position > 0 && sorted[position - 1] > value; position--) {
      sorted[position] = sorted[position - 1];
    }
    sorted[position] = value;
  }

  remove(event: number): void {
    const sorted = this.#sorted;
    const value = this.values[event];
    const size = --this.#size;
    // From the value on, each place takes its successor. Indexing avoids a branch on the data.
    for (let position = 0; position < size; position++) {
      sorted[position] = sorted[position + +(sorted[position] >= value)];
    }
  }

  read(size: number): number {
    const position = this.p * (size - 1);
    const below = position | 0;
    return interpolate(this.#sorted[below], this.#sorted[below + 1], position - below);
  }
}

/** For any number of values, in logarithmic time: a Fenwick tree counts them by rank. */
export class CountedPercentile implements Multiset {
  readonly #counts: Int32Array;

  constructor(
    private readonly ranks: Ranks,
    private readonly p: number,
  ) {
    this.#counts = new Int32Array(ranks.valueOf.length + 1);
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
