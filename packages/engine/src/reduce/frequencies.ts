import { allocateIntegers } from '../columns/allocate.js';
import type { Multiset, Ranks } from './multiset.js';

/** How often each value occurs. Reads as the number of distinct values. */
export class DistinctCount implements Multiset {
  readonly #counts: Int32Array;
  #distinct = 0;

  constructor(private readonly ranks: Ranks) {
    this.#counts = allocateIntegers(ranks.valueOf.length);
  }

  add(event: number): void {
    this.#distinct += +(this.#counts[this.ranks.rankOf[event]]++ === 0);
  }

  remove(event: number): void {
    this.#distinct -= +(--this.#counts[this.ranks.rankOf[event]] === 0);
  }

  read(): number {
    return this.#distinct;
  }
}

const COARSE_GRID = 2 ** 20;

/** Keeps the sum of count × log2(count), from which entropy follows. */
export class Entropy implements Multiset {
  readonly #counts: Int32Array;
  // Each term is split into a multiple of 2^−20 and the rest. Both sums are then exact, and a term
  // that is taken out again leaves nothing behind.
  #coarse = 0;
  #fine = 0;

  constructor(private readonly ranks: Ranks) {
    this.#counts = allocateIntegers(ranks.valueOf.length);
  }

  add(event: number): void {
    this.#change(this.ranks.rankOf[event], 1);
  }

  remove(event: number): void {
    this.#change(this.ranks.rankOf[event], -1);
  }

  read(size: number): number {
    return (size * Math.log2(size) - this.#coarse - this.#fine) / size;
  }

  #change(rank: number, by: number): void {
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
export class Mode implements Multiset {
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

  add(event: number): void {
    this.#change(this.ranks.rankOf[event], 1);
  }

  remove(event: number): void {
    this.#change(this.ranks.rankOf[event], -1);
  }

  read(): number {
    return this.ranks.valueOf[this.#winners[1]];
  }

  #change(rank: number, by: number): void {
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
