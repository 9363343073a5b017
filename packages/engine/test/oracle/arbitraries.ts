import { parseExpression, parseParameters } from '@featureloom/core/internal';
import { table } from 'arquero';
import fc from 'fast-check';
import { expect } from 'vitest';
import { withTypes } from '../../src/index.js';
import { AGGREGATE_NAMES } from '../../../../tools/conformance/src/oracle.js';

export const zones = fc.constantFrom(
  'UTC',
  'America/New_York',
  'Australia/Lord_Howe',
  'America/Santiago',
);

/** Month ends, a leap day, and days on which the clocks of those zones change. */
export const DAYS = [
  ...['2023-12-31', '2024-01-31', '2024-02-28', '2024-02-29', '2024-03-10', '2024-03-11'],
  ...['2024-03-29', '2024-03-30', '2024-03-31', '2024-04-06', '2024-04-07', '2024-04-30'],
  ...['2024-05-31', '2024-09-08', '2024-10-05', '2024-11-03', '2024-11-04'],
];

export const nullable = (arbitrary) => fc.option(arbitrary, { freq: 8 });

/** Few distinct times, so that ties and events exactly on an edge are common. */
export const times = fc
  .tuple(
    fc.constantFrom(...DAYS),
    fc.constantFrom(0, 0, 3, 4, 5, 5.5, 6, 6.5, 7, 7.5, 13, 15, 15.5, 24),
    fc.constantFrom(0, 0, 0, -1),
  )
  .map(([day, hours, nudge]) => Date.parse(day) + hours * 3_600_000 + nudge);

export const keys = nullable(fc.constantFrom('a', 'b', 'c'));

const events = fc.record({
  key: keys,
  time: nullable(times),
  known: nullable(times),
  amount: nullable(
    fc.oneof(
      fc.constantFrom(0, 0.1, 2.5),
      fc.integer({ min: -999, max: 999 }).map((cents) => cents / 100),
    ),
  ),
  units: nullable(fc.integer({ min: -2, max: 4 })),
  word: nullable(fc.constantFrom('', 'A', 'a', 'ab', 'é')),
  flag: nullable(fc.boolean()),
});

export const EVENT_TYPES = {
  key: 'string',
  time: 'timestamp',
  known: 'timestamp',
  amount: 'float',
  units: 'integer',
  word: 'string',
  flag: 'boolean',
};

/** Short lists find edge cases, and long ones reach the structures for long windows. */
export const eventLists = fc.oneof(
  { weight: 4, arbitrary: fc.array(events, { maxLength: 40, size: 'max' }) },
  { weight: 1, arbitrary: fc.array(events, { minLength: 300, maxLength: 450 }) },
);

const OF_ANY_TYPE =
  /^(count|approx|arg|min|max|mode|entropy|first|last|nth|top|concen|changes|daysSince)|DaysBetween/;
const OF_FLAGS = /^(share|any|all|.*Streak)$/;

const PARAMETERS = [
  [/^percentile/, { p: fc.constantFrom(0, 0.1, 0.75, 1) }],
  [/^ewma/, { halfLife: fc.constantFrom(0.5, 30) }],
  [/^decayedSum/, { halfLife: fc.constantFrom(30, 200) }],
  [/^nthLast|Values$/, { n: fc.constantFrom(1, 2, 5) }],
  [/^arg/, { rankBy: fc.constantFrom('amount', 'units', 'word') }],
  [/^weighted/, { weight: fc.constantFrom('amount', 'units') }],
  [/^cov|^corr/, { with: fc.constantFrom('amount', 'units') }],
];

/** Every aggregate once, each of a column that it can take. */
export const aggregations = fc.tuple(
  ...AGGREGATE_NAMES.map((agg) =>
    fc.record({
      agg: fc.constant(agg),
      of: fc.constantFrom(
        ...(OF_FLAGS.test(agg) ? ['flag'] : ['amount', 'units']),
        ...(OF_ANY_TYPE.test(agg) ? ['word', 'flag'] : []),
      ),
      ...PARAMETERS.find(([names]) => names.test(agg))?.[1],
    }),
  ),
);

/** One of `aggregations` as a plan takes it. */
export const lowered = ({ agg, of, ...options }) => ({
  agg,
  of: parseExpression(of),
  ...parseParameters(options),
});

/** An event as the oracle takes it. */
export const eventFor = (aggregation, event, time = event.time) => ({
  time,
  value: event[aggregation.of],
  other: event[aggregation.rankBy ?? aggregation.weight ?? aggregation.with],
});

export function tableOf(rows, types) {
  const cell = (value, type) => (type === 'timestamp' && value !== null ? new Date(value) : value);
  const columns = Object.entries(types).map(([name, type]) => [
    name,
    rows.map((row) => cell(row[name], type)),
  ]);
  return withTypes(table(Object.fromEntries(columns)), types);
}

/** Compares a column with the oracle's, allowing only for rounding. */
export function expectColumn(result, name, expected, label = name) {
  const actual = result.array(name).map((value, row) => {
    const wanted = expected[row];
    const areNumbers = typeof value === 'number' && typeof wanted === 'number';
    const isClose = areNumbers && Math.abs(value - wanted) <= 1e-8 * Math.max(1, Math.abs(wanted));
    return isClose ? wanted : value instanceof Date ? value.getTime() : value;
  });
  if (actual.length === expected.length && actual.every((value, row) => value === expected[row]))
    return;
  expect(actual, label).toEqual(expected);
}
