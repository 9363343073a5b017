// The fast kernel for the commonest aggregates. One state serves all of them, and takes a run of
// events in one loop.

import type { AggregateName, MergingForm } from '@featureloom/core/internal';

/** Floats cannot hold the integers at hand, so the engine has to compute with them. */
export class BeyondFloats extends Error {}

export class RunTotals {
  count = 0;
  sum = 0;
  least = Infinity;
  most = -Infinity;

  add(value: number): this {
    const { count, sum, least, most } = this;
    return this.#set(count + 1, sum + value, Math.min(least, value), Math.max(most, value));
  }

  /** Takes the values that are not NaN. */
  addRun(values: Float64Array, from: number, to: number): this {
    let { count, sum, least, most } = this;
    for (let row = from; row < to; row++) {
      const value = values[row];
      if (value !== value) continue;
      count++;
      sum += value;
      if (value < least) least = value;
      if (value > most) most = value;
    }
    return this.#set(count, sum, least, most);
  }

  absorb({ count, sum, least, most }: RunTotals): this {
    return this.#set(
      this.count + count,
      this.sum + sum,
      Math.min(this.least, least),
      Math.max(this.most, most),
    );
  }

  #set(count: number, sum: number, least: number, most: number): this {
    this.count = count;
    this.sum = sum;
    this.least = least;
    this.most = most;
    return this;
  }
}

type Finish = (totals: RunTotals) => number;

const mean: Finish = ({ sum, count }) => sum / count;

const FINISHES: Readonly<Partial<Record<AggregateName, Finish>>> = {
  count: ({ count }) => count,
  sum: ({ sum }) => sum,
  mean,
  share: mean,
  min: ({ least }) => least,
  max: ({ most }) => most,
};

const exactSum: Finish = ({ count, sum, least, most }) => {
  if (Math.max(-least, most) * count > Number.MAX_SAFE_INTEGER) throw new BeyondFloats();
  return sum;
};

const SHARED = {
  start: () => new RunTotals(),
  add: (totals: RunTotals, value: number) => totals.add(value),
  merge: (earlier: RunTotals, later: RunTotals) => new RunTotals().absorb(earlier).absorb(later),
};

export function totalsFormOf(
  agg: AggregateName,
  isInteger: boolean,
): MergingForm<RunTotals> | undefined {
  const finish = agg === 'sum' && isInteger ? exactSum : FINISHES[agg];
  return finish && { ...SHARED, finish };
}

export function isTotalsForm({ add }: Pick<MergingForm, 'add'>): boolean {
  return add === SHARED.add;
}
