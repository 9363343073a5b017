// Counts, sums and means, with and without weights.
import { roundingOf } from '../precision.js';
import { aggregate, finishing, growing, type Growing, type SharedState } from './descriptor.js';

interface Total {
  count: number;
  sum: number;
}

const total: SharedState<Total> = {
  start: () => ({ count: 0, sum: 0 }),
  add: ({ count, sum }, value) => ({ count: count + 1, sum: sum + value }),
  merge: (earlier, later) => ({ count: earlier.count + later.count, sum: earlier.sum + later.sum }),
};

class Weighted implements Growing {
  sum = 0;
  weights = 0;
  /** The weights without their signs, which tell how far rounding may have moved their sum. */
  size = 0;

  add(value: number, _time: number, weight: number): this {
    this.sum += value * weight;
    this.weights += weight;
    this.size += Math.abs(weight);
    return this;
  }

  absorb(later: Weighted): this {
    this.sum += later.sum;
    this.weights += later.weights;
    this.size += later.size;
    return this;
  }
}

const weighted = growing(() => new Weighted());

export const TOTALS = {
  count: aggregate({
    takes: 'rows',
    result: 'integer',
    isZeroOverNothing: true,
    words: 'Number of',
    meaning: 'Rows, or non-null values when `of` is given',
    plain: () => finishing(total, ({ count }) => count),
  }),
  sum: aggregate({
    takes: 'number',
    result: 'same',
    isZeroOverNothing: true,
    words: 'Sum of',
    meaning: 'A sum of integers is exact to 64 bits, and an error beyond',
    plain: () => finishing(total, ({ sum }) => sum),
  }),
  mean: aggregate({
    takes: 'number',
    result: 'float',
    words: 'Mean of',
    meaning: 'The arithmetic mean',
    plain: () => finishing(total, ({ count, sum }) => sum / count),
  }),
  weightedMean: aggregate({
    takes: 'number',
    parameters: ['weight'],
    result: 'float',
    words: 'Mean of',
    meaning: 'Null where the weights sum to 0',
    plain: () =>
      finishing(weighted, ({ sum, weights, size }) =>
        Math.abs(weights) > roundingOf(size) ? sum / weights : NaN,
      ),
  }),
  share: aggregate({
    takes: 'boolean',
    result: 'float',
    words: 'Share of events with',
    meaning: 'The fraction of non-null values that are true',
    plain: () => finishing(total, ({ count, sum }) => sum / count),
  }),
  any: aggregate({
    takes: 'boolean',
    result: 'boolean',
    words: 'Whether any event has',
    meaning: 'Whether it is true of some row',
    plain: () => finishing(total, ({ sum }) => Number(sum > 0)),
  }),
  all: aggregate({
    takes: 'boolean',
    result: 'boolean',
    words: 'Whether all events have',
    meaning: 'Whether it is true of every row where it is not null',
    plain: () => finishing(total, ({ count, sum }) => Number(sum === count)),
  }),
};
