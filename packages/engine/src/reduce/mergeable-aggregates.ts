import { MICROS_PER_DAY, MOST_ROUNDING, ROUNDING } from '@featureloom/core/internal';
import type { Statistic } from './statistic.js';
import { decay, earliest, latest, line, span } from './time-statistics.js';
import { exactTotal, greatest, least, shape, spread, total } from './value-statistics.js';
import type { WorkspaceLoop, Workspace } from './workspace.js';

/** Which states answer a block's queries, and where their results go. */
export interface SummaryReading {
  readonly width: number;
  /** Query i is answered by the state `answers[firstAnswer + i]`. */
  readonly firstAnswer: number;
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
  readonly finish: (workspace: Workspace, reading: SummaryReading) => void;
}

/** Multiplying by one of these makes a result null with no branch. */
const NULL_UNLESS = Float64Array.of(NaN, 1);

const readSlot: WorkspaceLoop<(reading: SummaryReading, slot: number) => void> =
  ({ states, answers }) =>
  ({ width, firstAnswer, moments: { length }, target, offset, leastCount }, slot) => {
    for (let query = 0; query < length; query++) {
      const at = width * answers[firstAnswer + query];
      target[offset + query] = states[at + slot] * NULL_UNLESS[+(states[at] >= leastCount)];
    }
  };

/** The slot `above`, over the slot `below` less `correction`. */
const divideSlots: WorkspaceLoop<
  (reading: SummaryReading, above: number, below: number, correction: number) => void
> =
  ({ states, answers }) =>
  (
    { width, firstAnswer, moments: { length }, target, offset, leastCount },
    above,
    below,
    correction,
  ) => {
    for (let query = 0; query < length; query++) {
      const at = width * answers[firstAnswer + query];
      const quotient = states[at + above] / (states[at + below] - correction);
      target[offset + query] = quotient * NULL_UNLESS[+(states[at] >= leastCount)];
    }
  };

function slot(statistic: Statistic, index: number, leastCount: number): MergeableAggregate {
  const finish = (workspace: Workspace, reading: SummaryReading): void =>
    workspace.bind(readSlot)(reading, index);
  return { statistic, leastCount, finish };
}

function quotient(
  statistic: Statistic,
  above: number,
  below: number,
  correction = 0,
): MergeableAggregate {
  const finish = (workspace: Workspace, reading: SummaryReading): void =>
    workspace.bind(divideSlots)(reading, above, below, correction);
  return { statistic, leastCount: 1 + correction, finish };
}

/** The general form, at the cost of a call for each result. */
function formula(
  statistic: Statistic,
  leastCount: number,
  compute: (states: Float64Array, at: number, moment: number) => number,
): MergeableAggregate {
  const finish = ({ buffers: { states, answers } }: Workspace, reading: SummaryReading): void => {
    const { width, firstAnswer, moments, target, offset, leastCount } = reading;
    for (let query = 0; query < moments.length; query++) {
      const at = width * answers[firstAnswer + query];
      target[offset + query] = states[at] >= leastCount ? compute(states, at, moments[query]) : NaN;
    }
  };
  return { statistic, leastCount, finish };
}

/** Null for values that are constant but for rounding. */
function ofShape(compute: (states: Float64Array, at: number) => number): MergeableAggregate {
  return formula(shape, 2, (states, at) => {
    const deviation = Math.sqrt(states[at + 2] / states[at]);
    // Whole numbers that differ have squared deviations of a half at least.
    const isRounding =
      2 * deviation <= ROUNDING * Math.abs(states[at + 1]) && states[at + 2] < MOST_ROUNDING;
    return isRounding ? NaN : compute(states, at);
  });
}

const mean = quotient(total, 1, 0);
const variance = quotient(spread, 2, 0, 1);

const stddev: MergeableAggregate = {
  ...variance,
  finish(workspace, reading) {
    variance.finish(workspace, reading);
    const { moments, target, offset } = reading;
    const end = offset + moments.length;
    for (let row = offset; row < end; row++) target[row] = Math.sqrt(target[row]);
  },
};

// Equal times give 0 / 0, which is null.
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
  variance,
  stddev,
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
} satisfies Record<string, MergeableAggregate>;

export type MergeableName = keyof typeof MERGEABLE_AGGREGATES;
