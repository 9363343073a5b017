// Every aggregate by its textbook definition. Shares no code with the engine.
import type { AggregateName } from '@featureloom/core';

const DAY = 86_400_000;

/** Text and booleans pass for numbers here, where they are only compared. */
type Values = number[];

interface Options {
  readonly p: number;
  readonly n: number;
  /** In days. */
  readonly halfLife: number;
  /** In milliseconds, as all times are. */
  readonly now: number;
  readonly minRows?: number;
}

type Definition = (values: Values, context: Options & { times: Values; others: Values }) => unknown;

export const compare = (left: number, right: number): number =>
  left < right ? -1 : left > right ? 1 : 0;

const sum = (numbers: Values): number => numbers.reduce((total, number) => total + number, 0);
const mean = (numbers: Values): number => sum(numbers) / numbers.length;
const deviations = (numbers: Values, center = mean(numbers)): Values =>
  numbers.map((number) => number - center);
const moment = (numbers: Values, power: number): number =>
  mean(deviations(numbers).map((distance) => distance ** power));
const variance = (numbers: Values): number =>
  (moment(numbers, 2) * numbers.length) / (numbers.length - 1);
const varies = (numbers: Values): boolean => new Set(numbers).size > 1;
const least = (values: Values): number => values.toSorted(compare)[0];
const greatest = (values: Values): number => values.toSorted(compare).at(-1)!;
const steps = (values: Values): Values[] =>
  values.slice(1).map((value, index) => [values[index], value]);
const gaps = (times: Values): Values =>
  steps(times).map(([earlier, later]) => (later - earlier) / DAY);
const runs = (flags: Values): Values =>
  flags
    .map(Number)
    .join('')
    .split('0')
    .map(({ length }) => length);

function covariance(xs: Values, ys: Values): number {
  const others = deviations(ys);
  return sum(deviations(xs).map((distance, index) => distance * others[index])) / (xs.length - 1);
}

function percentile(numbers: Values, p: number): number {
  const sorted = numbers.toSorted(compare);
  const position = p * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (sorted[Math.ceil(position)] - below) * (position % 1);
}

/** Each distinct value and its count, in the order of the values. */
function frequencies(values: Values): Values[] {
  const counts = new Map<number, number>();
  for (const value of values.toSorted(compare)) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts];
}

const sharesOf = (values: Values): Values =>
  frequencies(values).map(([, count]) => count / values.length);
const commonestFirst = (values: Values): Values =>
  frequencies(values)
    .sort((left, right) => right[1] - left[1])
    .map(([value]) => value);

/** Each gets the values and their `times`, by (time, value), and their `others`. */
const DEFINITIONS: Readonly<Record<AggregateName, Definition>> = {
  count: (values) => values.length,
  countDistinct: (values) => new Set(values).size,
  approxCountDistinct: (values) => new Set(values).size,
  sum,
  mean,
  weightedMean: (numbers, { others }) =>
    Math.abs(sum(others)) < 1e-9
      ? null
      : sum(numbers.map((number, index) => number * others[index])) / sum(others),
  share: (flags) => mean(flags.map(Number)),
  any: (flags) => flags.some(Boolean),
  all: (flags) => flags.every(Boolean),
  min: least,
  max: greatest,
  argMin: (values, { others }) => values[others.lastIndexOf(least(others))],
  argMax: (values, { others }) => values[others.lastIndexOf(greatest(others))],
  variance,
  stddev: (numbers) => Math.sqrt(variance(numbers)),
  skewness: (numbers) => (varies(numbers) ? moment(numbers, 3) / moment(numbers, 2) ** 1.5 : null),
  kurtosis: (numbers) =>
    varies(numbers) ? moment(numbers, 4) / moment(numbers, 2) ** 2 - 3 : null,
  covariance: (numbers, { others }) => covariance(numbers, others),
  correlation: (numbers, { others }) =>
    varies(numbers) && varies(others)
      ? covariance(numbers, others) / Math.sqrt(variance(numbers) * variance(others))
      : null,
  median: (numbers) => percentile(numbers, 0.5),
  percentile: (numbers, { p }) => percentile(numbers, p),
  mad(numbers) {
    const median = percentile(numbers, 0.5);
    return percentile(
      numbers.map((number) => Math.abs(number - median)),
      0.5,
    );
  },
  mode: (values) => commonestFirst(values)[0],
  topValues: (values, { n }) => commonestFirst(values).slice(0, n),
  modeShare: (values) => greatest(sharesOf(values)),
  concentration: (values) => sum(sharesOf(values).map((share) => share ** 2)),
  entropy: (values) => -sum(sharesOf(values).map((share) => share * Math.log2(share))),
  first: (values) => values[0],
  last: (values) => values.at(-1),
  nthLast: (values, { n }) => values.toReversed()[n - 1] ?? null,
  lastValues: (values, { n }) => values.toReversed().slice(0, n),
  changes: (values) => steps(values).filter(([earlier, later]) => earlier !== later).length,
  meanAbsChange: (numbers) =>
    mean(steps(numbers).map(([earlier, later]) => Math.abs(later - earlier))),
  peaks: (numbers) =>
    numbers.filter((number, at) => number > numbers[at - 1] && number > numbers[at + 1]).length,
  longestStreak: (flags) => greatest(runs(flags)),
  currentStreak: (flags) => runs(flags).at(-1),
  daysSinceFirst: (_, { times, now }) => (now - times[0]) / DAY,
  daysSinceLast: (_, { times, now }) => (now - times.at(-1)!) / DAY,
  daysSinceMin: (values, { times, now }) => (now - times[values.lastIndexOf(least(values))]) / DAY,
  daysSinceMax: (values, { times, now }) =>
    (now - times[values.lastIndexOf(greatest(values))]) / DAY,
  meanDaysBetween: (_, { times }) => mean(gaps(times)),
  minDaysBetween: (_, { times }) => least(gaps(times)) ?? null,
  maxDaysBetween: (_, { times }) => greatest(gaps(times)) ?? null,
  stddevDaysBetween: (_, { times }) => Math.sqrt(variance(gaps(times))),
  slope(numbers, { times }) {
    const days = times.map((time) => (time - times[0]) / DAY);
    const rises = numbers.map((number) => number - numbers[0]);
    return varies(days) ? covariance(days, rises) / variance(days) : null;
  },
  ewma(numbers, { times, halfLife }) {
    const weights = times.map((time) => 0.5 ** ((times.at(-1)! - time) / DAY / halfLife));
    return sum(numbers.map((number, index) => number * weights[index])) / sum(weights);
  },
  decayedSum: (numbers, { times, now, halfLife }) =>
    sum(numbers.map((number, index) => number * 0.5 ** ((now - times[index]) / DAY / halfLife))),
};

export const AGGREGATE_NAMES = Object.keys(DEFINITIONS);

export const BY_ORDER = /^(first|last|nthLast|lastValues|changes|meanAbsChange|peaks|.*Streak)$/;
export const BY_AGE = /^(daysSince|decayedSum)/;
const BY_TIME = /^(slope|ewma|.*DaysBetween)$/;
const ZERO_OVER_NOTHING = /^(count.*|approx.*|sum|decayedSum|.*Streak|changes|peaks)$/;

type Event = Readonly<Record<'time' | 'value' | 'other', number | null>>;

export function aggregate(agg: AggregateName, events: readonly Event[], options: Options): unknown {
  const isTimed = [BY_ORDER, BY_AGE, BY_TIME].some((names) => names.test(agg));
  const present = events
    .filter(
      ({ time, value, other }) => value !== null && other !== null && !(isTimed && time === null),
    )
    .sort(
      (left, right) =>
        compare(left.time ?? Infinity, right.time ?? Infinity) ||
        compare(left.value!, right.value!),
    );
  if (present.length < (options.minRows ?? 0)) return null;
  if (present.length === 0) return ZERO_OVER_NOTHING.test(agg) ? 0 : null;
  const [values, times, others] = (['value', 'time', 'other'] as const).map((part) =>
    present.map((event) => event[part]!),
  );
  const result = DEFINITIONS[agg](values, { ...options, times, others });
  return Number.isNaN(result) ? null : result;
}
