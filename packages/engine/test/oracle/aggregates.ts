// Every aggregate by its textbook definition. Shares no code with the engine.
const DAY = 86_400_000;

const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);
const mean = (numbers) => sum(numbers) / numbers.length;
const moment = (numbers, power) => mean(numbers.map((number) => (number - mean(numbers)) ** power));
const variance = (numbers) => (moment(numbers, 2) * numbers.length) / (numbers.length - 1);
const varies = (numbers) => new Set(numbers).size > 1;

export const compare = (left, right) => (left < right ? -1 : left > right ? 1 : 0);

function percentile(numbers, p) {
  const sorted = numbers.toSorted(compare);
  const position = p * (sorted.length - 1);
  const below = sorted[Math.floor(position)];
  return below + (sorted[Math.ceil(position)] - below) * (position % 1);
}

function frequencies(values) {
  return [...new Set(values)]
    .sort(compare)
    .map((value) => ({ value, count: values.filter((other) => other === value).length }));
}

const OF_VALUES = {
  mean,
  share: (flags) => mean(flags.map(Number)),
  min: (values) => values.toSorted(compare)[0],
  max: (values) => values.toSorted(compare).at(-1),
  variance,
  stddev: (numbers) => Math.sqrt(variance(numbers)),
  skewness: (numbers) => (varies(numbers) ? moment(numbers, 3) / moment(numbers, 2) ** 1.5 : null),
  kurtosis: (numbers) =>
    varies(numbers) ? moment(numbers, 4) / moment(numbers, 2) ** 2 - 3 : null,
  median: (numbers) => percentile(numbers, 0.5),
  percentile: (numbers, { p }) => percentile(numbers, p),
  mode: (values) => frequencies(values).sort((left, right) => right.count - left.count)[0].value,
  entropy: (values) =>
    -sum(
      frequencies(values).map(
        ({ count }) => (count / values.length) * Math.log2(count / values.length),
      ),
    ),
};

/** These get events sorted by (time, value), with times in milliseconds. */
const OF_TIMED_EVENTS = {
  first: (events) => events[0].value,
  last: (events) => events.at(-1).value,
  daysSinceFirst: (events, { now }) => (now - events[0].time) / DAY,
  daysSinceLast: (events, { now }) => (now - events.at(-1).time) / DAY,
  meanDaysBetween: (events) =>
    mean(events.slice(1).map(({ time }, index) => (time - events[index].time) / DAY)),
  slope(events) {
    const days = events.map(({ time }) => (time - events[0].time) / DAY);
    const centred = days.map((day) => day - mean(days));
    const products = events.map(({ value }, index) => (value - events[0].value) * centred[index]);
    return varies(days) ? sum(products) / sum(centred.map((day) => day * day)) : null;
  },
  ewma(events, { halfLife }) {
    const weights = events.map(({ time }) => 0.5 ** ((events.at(-1).time - time) / DAY / halfLife));
    return sum(events.map(({ value }, index) => value * weights[index])) / sum(weights);
  },
};

export const AGGREGATE_NAMES = [
  ...['count', 'countDistinct', 'approxCountDistinct', 'sum'],
  ...Object.keys(OF_VALUES),
  ...Object.keys(OF_TIMED_EVENTS),
];

/** `events` are `{ time, value }`, and `options` holds `p`, `halfLife` in days, `now` and `minRows`. */
export function aggregate(agg, events, options) {
  const isTimed = agg in OF_TIMED_EVENTS;
  const present = events.filter(({ time, value }) => value !== null && !(isTimed && time === null));
  const values = present.map(({ value }) => value);
  if (values.length < (options.minRows ?? 0)) return null;
  if (agg === 'count') return values.length;
  if (agg === 'sum') return sum(values);
  if (agg.endsWith('Distinct')) return new Set(values).size;
  if (values.length === 0) return null;
  present.sort((left, right) => compare(left.time, right.time) || compare(left.value, right.value));
  const result = isTimed ? OF_TIMED_EVENTS[agg](present, options) : OF_VALUES[agg](values, options);
  return Number.isNaN(result) ? null : result;
}
