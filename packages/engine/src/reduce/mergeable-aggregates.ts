import { MICROS_PER_DAY, variesAbout, type AggregateName } from '@featureloom/core/internal';
import { loop } from '../loops/call-loop.js';
import type { Statistic } from './statistic.js';
import { decay, earliest, latest, line, span } from './time-statistics.js';
import { exactTotal, greatest, least, shape, spread, total } from './value-statistics.js';

/** Which states answer a block's queries. */
export interface SummaryReading {
  readonly states: Float64Array;
  /** The numbers in a state. A count is also read from other statistics than its own. */
  readonly width: number;
  readonly answers: Int32Array;
  /** Each query's moment, from which ages count. */
  readonly moments: Float64Array;
  /** A result over fewer values than this is null. */
  readonly leastCount: number;
}

export interface MergeableAggregate {
  readonly statistic: Statistic;
  /** Over fewer values, the result is null. */
  readonly leastCount: number;
  /** Writes each query's result. */
  readonly finish: (results: Float64Array, reading: SummaryReading) => void;
}

/** Finishes with a loop of assembly/finish.ts. */
function finishWith(name: string, ...settings: number[]): MergeableAggregate['finish'] {
  const finish = loop<[Float64Array, Float64Array, Int32Array, ...number[]]>(name, 1);
  return (results, { states, width, answers, leastCount }) =>
    finish(results, states, answers, answers.length, width, leastCount, ...settings);
}

function slot(statistic: Statistic, index: number, leastCount: number): MergeableAggregate {
  return { statistic, leastCount, finish: finishWith('readSlot', index) };
}

/** The slot `above`, over the slot `below` less `correction`. */
function quotient(
  statistic: Statistic,
  above: number,
  below: number,
  { correction = 0, takesRoot = false } = {},
): MergeableAggregate {
  const finish = finishWith('divideSlots', above, below, correction, +takesRoot);
  return { statistic, leastCount: 1 + correction, finish };
}

/** The general form, at the cost of a call for each result. */
function formula(
  statistic: Statistic,
  leastCount: number,
  compute: (states: Float64Array, at: number, moment: number) => number,
): MergeableAggregate {
  const finish: MergeableAggregate['finish'] = (
    results,
    { states, width, answers, moments, leastCount },
  ) => {
    for (let query = 0; query < answers.length; query++) {
      const at = width * answers[query];
      results[query] = states[at] >= leastCount ? compute(states, at, moments[query]) : NaN;
    }
  };
  return { statistic, leastCount, finish };
}

/** Null for values that are constant but for rounding. */
function ofShape(compute: (states: Float64Array, at: number) => number): MergeableAggregate {
  return formula(shape, 2, (states, at) =>
    variesAbout(states[at + 1], states[at + 2], states[at]) ? compute(states, at) : NaN,
  );
}

const mean = quotient(total, 1, 0);

// Equal times give 0 / 0, which is null.
export const MERGEABLE_AGGREGATES = {
  count: slot(total, 0, 0),
  sum: slot(total, 1, 0),
  integerSum: slot(exactTotal, 1, 0),
  mean,
  share: mean,
  min: slot(least, 1, 1),
  max: slot(greatest, 1, 1),
  all: slot(least, 1, 1),
  any: slot(greatest, 1, 1),
  first: slot(earliest, 1, 1),
  last: slot(latest, 1, 1),
  variance: quotient(spread, 2, 0, { correction: 1 }),
  stddev: quotient(spread, 2, 0, { correction: 1, takesRoot: true }),
  ewma: quotient(decay, 1, 3),
  skewness: ofShape(
    (states, at) => (states[at + 3] / states[at + 2]) * Math.sqrt(states[at] / states[at + 2]),
  ),
  kurtosis: ofShape(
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
} satisfies Partial<Record<AggregateName | 'integerSum', MergeableAggregate>>;

export type MergeableName = keyof typeof MERGEABLE_AGGREGATES;
