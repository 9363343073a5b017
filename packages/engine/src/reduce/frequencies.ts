import { allocateIntegers } from '../columns/allocate.js';
import type { Buffers, Multiset, MultisetLoop, Ranks } from './multiset.js';

/** Counts how often each rank occurs, and answers with the number that do. */
export const distinctCount: MultisetLoop<[rankCount: number]> = (buffers) => {
  const { visible, rankOf, counts, results } = buffers;
  let distinct = 0;
  const change = (from: number, to: number, sign: number): number => {
    let count = 0;
    let changed = 0;
    for (let event = from; event < to; event++) {
      const isPresent = +(visible[event] <= Infinity);
      const before = counts[rankOf[event]];
      const after = (counts[rankOf[event]] = before + (sign & -isPresent));
      changed += +(before === 0) - +(after === 0);
      count += isPresent;
    }
    distinct += changed;
    return count;
  };
  const multiset: Multiset = {
    add: (from, to) => change(from, to, 1),
    remove: (from, to) => change(from, to, -1),
    answer: (row) => void (results[row] = distinct),
  };
  return (rankCount) => {
    counts.fill(0, 0, rankCount);
    distinct = 0;
    return multiset;
  };
};

/** An aggregate of how often each rank occurs, which is told of one change at a time. */
interface Frequencies {
  change(rank: number, by: number): void;
  read(size: number): number;
}

export function multisetOf(
  frequencies: Frequencies,
  { visible, rankOf, results }: Buffers,
): Multiset {
  const change = (from: number, to: number, by: number): number => {
    let count = 0;
    for (let event = from; event < to; event++) {
      if (visible[event] !== visible[event]) continue;
      frequencies.change(rankOf[event], by);
      count++;
    }
    return count;
  };
  return {
    add: (from, to) => change(from, to, 1),
    remove: (from, to) => change(from, to, -1),
    answer: (row, size) => void (results[row] = frequencies.read(size)),
  };
}

const COARSE_GRID = 2 ** 20;

/** Keeps the sum of count × log2(count), from which entropy follows. */
export class Entropy implements Frequencies {
  readonly #counts: Int32Array;
  // Each term is split into a multiple of 2^−20 and the rest. Both sums are then exact, and a term
  // that is taken out again leaves nothing behind.
  #coarse = 0;
  #fine = 0;

  constructor(ranks: Ranks) {
    this.#counts = allocateIntegers(ranks.valueOf.length);
  }

  read(size: number): number {
    return (size * Math.log2(size) - this.#coarse - this.#fine) / size;
  }

  change(rank: number, by: number): void {
    this.#addTerm(this.#counts[rank], -1);
    this.#addTerm((this.#counts[rank] += by), 1);
  }

  #addTerm(count: number, sign: number): void {
    if (count < 2) return;
    const term = count * Math.log2(count);
    const coarse = Math.round(term * COARSE_GRID) / COARSE_GRID;
    this.#coarse += sign * coarse;
    this.#fine += sign * (term - coarse);
  }
}

/** A knock-out tournament among the values, which the most frequent and then the smallest wins. */
export class Mode implements Frequencies {
  readonly #counts: Int32Array;
  /** The winning rank under each node of a binary tree, whose leaves are the ranks. */
  readonly #winners: Int32Array;

  constructor(private readonly ranks: Ranks) {
    const rankCount = ranks.valueOf.length;
    this.#counts = allocateIntegers(rankCount);
    this.#winners = allocateIntegers(2 * rankCount);
    for (let rank = 0; rank < rankCount; rank++) this.#winners[rankCount + rank] = rank;
    for (let node = rankCount - 1; node > 0; node--) this.#play(node);
  }

  read(): number {
    return this.ranks.valueOf[this.#winners[1]];
  }

  change(rank: number, by: number): void {
    this.#counts[rank] += by;
    for (let node = (this.#counts.length + rank) >> 1; node > 0; node >>= 1) {
      const before = this.#winners[node];
      // Nothing changes above a node that another value won and still wins.
      if (this.#play(node) === before && before !== rank) return;
    }
  }

  #play(node: number): number {
    const left = this.#winners[2 * node];
    const right = this.#winners[2 * node + 1];
    const lead = this.#counts[left] - this.#counts[right] || right - left;
    return (this.#winners[node] = lead > 0 ? left : right);
  }
}
