import { MICROS_PER_DAY } from '@featureloom/core/internal';
import type { Statistic } from './statistic.js';
import { decay, earliest, latest, line, span } from './time-statistics.js';
import { exactTotal, greatest, least, shape, spread, total } from './value-statistics.js';

/** The states that answer a block's queries, and where their results go. */
export interface Answers {
  readonly states: Float64Array;
  readonly width: number;
  /** Each query's state. */
  readonly indexes: Int32Array;
  /** Each query's moment, from which ages count. */
  readonly moments: Float64Array;
  readonly target: Float64Array;
  readonly offset: number;
  /** A result over fewer values than this is null. */
  readonly leastCount: number;
}

export interface MergeableAggregate {
  readonly statistic: Statistic;
  /** Over fewer values, the result is null. */
  readonly leastCount: number;
  finish(answers: Answers): void;
}

/** Multiplying by one of these makes a result null with no branch. */
const NULL_UNLESS = Float64Array.of(NaN, 1);

function readSlot(slot: number, answers: Answers): void {
  const { states, width, indexes, target, offset, leastCount } = answers;
  for (let query = 0; query < indexes.length; query++) {
    const at = width * indexes[query];
    target[offset + query] = states[at + slot] * NULL_UNLESS[+(states[at] >= leastCount)];
  }
}

/** The slot `above`, over the slot `below` less `correction`. */
function divideSlots(above: number, below: number, correction: number, answers: Answers): void {
  const { states, width, indexes, target, offset, leastCount } = answers;
  for (let query = 0; query < indexes.length; query++) {
    const at = width * indexes[query];
    const quotient = states[at + above] / (states[at + below] - correction);
    target[offset + query] = quotient * NULL_UNLESS[+(states[at] >= leastCount)];
  }
}

function deviation(answers: Answers): void {
  divideSlots(2, 0, 1, answers);
  const { indexes, target, offset } = answers;
  for (let row = offset; row < offset + indexes.length; row++) target[row] = Math.sqrt(target[row]);
}

function slot(statistic: Statistic, index: number, leastCount: number): MergeableAggregate {
  return { statistic, leastCount, finish: (answers) => readSlot(index, answers) };
}

/** The general form, at the cost of a call for each result. */
function formula(
  statistic: Statistic,
  leastCount: number,
  compute: (states: Float64Array, at: number, moment: number) => number,
): MergeableAggregate {
  const finish = ({
    states,
    width,
    indexes,
    moments,
    target,
    offset,
    leastCount,
  }: Answers): void => {
    for (let query = 0; query < indexes.length; query++) {
      const at = width * indexes[query];
      target[offset + query] = states[at] >= leastCount ? compute(states, at, moments[query]) : NaN;
    }
  };
  return { statistic, leastCount, finish };
}

const mean: MergeableAggregate = {
  statistic: total,
  leastCount: 1,
  finish: (answers) => divideSlots(1, 0, 0, answers),
};

// Constant values and equal times give 0 / 0, which is null.
export const MERGEABLE_AGGREGATES = {
  count: slot(total, 0, 0),
  sum: slot(total, 1, 0),
  integerSum: slot(exactTotal, 1, 0),
  mean,
  share: mean,
  min: slot(least, 1, 1),
  max: slot(greatest, 1, 1),
  first: slot(earliest, 1, 1),
  last: slot(latest, 1, 1),
  variance: {
    statistic: spread,
    leastCount: 2,
    finish: (answers) => divideSlots(2, 0, 1, answers),
  },
  stddev: { statistic: spread, leastCount: 2, finish: deviation },
  ewma: { statistic: decay, leastCount: 1, finish: (answers) => divideSlots(1, 3, 0, answers) },
  skewness: formula(
    shape,
    2,
    (states, at) => (states[at + 3] / states[at + 2]) * Math.sqrt(states[at] / states[at + 2]),
  ),
  kurtosis: formula(
    shape,
    2,
    (states, at) => (states[at + 4] / states[at + 2]) * (states[at] / states[at + 2]) - 3,
  ),
  daysSinceFirst: formula(span, 1, (states, at, now) => (now - states[at + 1]) / MICROS_PER_DAY),
  daysSinceLast: formula(span, 1, (states, at, now) => (now - states[at + 2]) / MICROS_PER_DAY),
  meanDaysBetween: formula(
    span,
    2,
    (states, at) => (states[at + 2] - states[at + 1]) / MICROS_PER_DAY / (states[at] - 1),
  ),
  slope: formula(line, 2, (states, at) => (states[at + 5] / states[at + 4]) * MICROS_PER_DAY),
} satisfies Record<string, MergeableAggregate>;

export type MergeableName = keyof typeof MERGEABLE_AGGREGATES;
