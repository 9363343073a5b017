import { withTypes } from '@featureloom/engine';
import { table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { decompose } from '../src/index.js';
import { cells, expectClose, months, range, reference, withWarnings } from './tables.js';

const PARTS = ['trend', 'seasonal', 'residual'];
const columns = { time: 't', value: 'x' };
const wave = (length) => range(length).map((row) => 20 + ((row * row) % 11));
const HOUR = 3_600_000;

describe('against statsmodels', () => {
  for (const { period, values, results } of reference.decompositions) {
    it.each(results)(`${values.length} rows of period ${period}: $options`, (expected) => {
      const input = table({ t: range(values.length), x: values });
      const result = decompose(input, { ...columns, period, ...expected.options });
      for (const part of PARTS) {
        expectClose(
          expected.rows.map((row) => result.get(part, row)),
          expected[part],
        );
      }
    });
  }

  it('keeps series of different lengths apart, and their rows in order', () => {
    const cases = reference.decompositions.filter(({ period }) => period === 12);
    const rows = [...cases, ...cases]
      .flatMap(({ values }, id) => values.map((x, row) => ({ id, row, x })))
      .sort((left, right) => left.x - right.x);
    const [id, row, x] = ['id', 'row', 'x'].map((name) => rows.map((own) => own[name]));
    const input = table({ id, row, x, t: row.map((month) => new Date(Date.UTC(2020, month, 1))) });
    const result = decompose(input, { ...columns, by: 'id', method: 'loess' });
    expect(result.columnNames()).toEqual(['id', 'row', 'x', 't', ...PARTS]);
    expect(cells(result, 'x')).toEqual(x);
    [...cases, ...cases].forEach(({ results }, series) => {
      const own = result.objects().filter((cell) => cell.id === series);
      const trend = results[2].rows.map((at) => own.find((cell) => cell.row === at).trend);
      expectClose(trend, results[2].trend);
    });
  });
});

it.each([false, true])('gives a constant series itself as the trend (robust: %s)', (robust) => {
  const input = table({ t: months(36), x: range(36).map(() => 5) });
  const result = decompose(input, { ...columns, method: 'loess', robust });
  expectClose(cells(result, 'trend'), Array(36).fill(5));
  expectClose(cells(result, 'seasonal'), Array(36).fill(0));
});

describe('the inferred period', () => {
  const every = (hours, length, start = Date.UTC(2024, 0, 1)) =>
    range(length).map((step) => new Date(start + step * hours * HOUR));
  const wallTimes = (dates) => dates.map((date) => date.toISOString().slice(0, 16));
  it.each([
    ['months', 12, months(30)],
    ['month ends', 12, range(30).map((month) => new Date(Date.UTC(2020, month + 1, 0)))],
    ['quarters', 4, months(30).filter((_, month) => month % 3 === 0)],
    ['weeks', 52, every(168, 110)],
    ['days', 7, every(24, 20)],
    ['days over a clock change', 7, wallTimes(every(24, 20, Date.UTC(2024, 2, 1)))],
    ['weekdays', 5, wallTimes(every(24, 21).filter((date) => date.getUTCDay() % 6 !== 0))],
    ['hours over a clock change', 24, every(1, 60, Date.UTC(2024, 10, 2))],
    ['two hours of wall time', 12, wallTimes(every(2, 60, Date.UTC(2024, 10, 2)))],
    ['quarter hours', 96, every(0.25, 200)],
  ])('of %s is %i', (name, period, t) => {
    const x = wave(t.length);
    const options = { ...columns, timeZone: 'America/New_York' };
    const { result, warnings } = withWarnings(
      decompose,
      withTypes(table({ t, x }), { t: 'timestamp' }, { timeZone: options.timeZone }),
      options,
    );
    const given = decompose(table({ t: range(t.length), x }), { ...columns, period });
    const slips = name === 'hours over a clock change';
    expect(warnings.map(({ code }) => code)).toEqual(slips ? ['SERIES_CLOCK_CHANGE'] : []);
    expect(cells(result, 'seasonal')).toEqual(cells(given, 'seasonal'));
    expect(result.get('seasonal', 0)).not.toBeNull();
  });

  it('does not exist for years', () => {
    const t = range(30).map((year) => new Date(Date.UTC(1990 + year, 0, 1)));
    const { codes } = withWarnings(decompose, table({ t, x: wave(30) }), columns);
    expect(codes).toEqual(['SERIES_NO_PERIOD']);
  });
});

describe.each(['movingAverage', 'loess'])('a faulty series under %s', (method) => {
  const withValue = (value) => wave(30).with(4, value);
  it.each([
    [months(23), wave(23), 'is too short, with 23 rows, for two periods of 12'],
    [months(1), wave(1), 'is too short, with 1 row, for two periods'],
    [months(31).toSpliced(5, 1), wave(30), 'has a gap between 2020-05-01T00:00:00Z and 2020-07-01'],
    [months(30), withValue(null), 'has a null value at 2020-05-01'],
    [months(30), withValue(Infinity), 'has an infinite value at 2020-05-01'],
    [months(30), withValue(0), 'is 0, not positive, at 2020-05-01'],
  ])('gets nulls and a warning, and the others go on: %#', (t, x, problem) => {
    const id = [...t.map(() => 'bad'), ...range(30).map(() => 'good')];
    const input = table({ id, t: [...t, ...months(30)], x: [...x, ...wave(30)] });
    const options = { ...columns, method, model: 'multiplicative' };
    const { result, warnings } = withWarnings(decompose, input, { ...options, by: 'id' });
    const alone = decompose(table({ t: months(30), x: wave(30) }), options);
    for (const part of PARTS) {
      expect(cells(result, part)).toEqual([...t.map(() => null), ...cells(alone, part)]);
    }
    expect(warnings).toHaveLength(1);
    expect(warnings[0].message).toContain(`The series where id is "bad" ${problem}`);
  });
});

it('gives one warning for many series with the same fault', () => {
  const input = table({ id: range(500), t: range(500), x: range(500) });
  const { warnings } = withWarnings(decompose, input, { ...columns, by: 'id', period: 2 });
  expect(warnings.map(({ message }) => message)).toEqual([
    expect.stringContaining('499 more series'),
  ]);
});

it('passes a row with a null time through', () => {
  const input = table({ t: [0, 1, null, 2, 3], x: [1, 3, 99, 1, 3] });
  const { result, codes } = withWarnings(decompose, input, { ...columns, period: 2, prefix: 'x_' });
  expect(cells(result, 'x_seasonal')).toEqual([-1, 1, null, -1, 1]);
  expect(codes).toEqual(['SERIES_NULL_TIME']);
});

it('adds its columns to an empty table', () => {
  expect(decompose(table({ t: [], x: [] }), columns).columnNames()).toEqual(['t', 'x', ...PARTS]);
});

it.each([
  [{ period: undefined }, 'The period cannot be inferred from "t"'],
  [{ period: 1 }, '"period" is 1'],
  [{ method: 'moving_average' }, 'Did you mean "movingAverage"?'],
  [{ robust: true }, '"robust" has no meaning for movingAverage'],
  [{ prefix: 'old_' }, 'The table already has a column "old_trend". Set "prefix"'],
])('refuses %o', (options, message) => {
  const input = table({ t: [1], x: [1], old_trend: [1] });
  expect(() => decompose(input, { ...columns, period: 2, ...options })).toThrow(message);
});

it('reads integers such as 20240131 as days, and asks a period for others', () => {
  const days = range(45).map((day) => new Date(Date.UTC(2024, 0, 1 + day)));
  const digits = days.map((day) => Number(day.toISOString().slice(0, 10).replaceAll('-', '')));
  const seasonalOf = (t) => decompose(table({ t, x: wave(45) }), columns).array('seasonal');
  expect(seasonalOf(Int32Array.from(digits))).toEqual(seasonalOf(days));
  expect(seasonalOf(days)).not.toContain(null);
  expect(() => seasonalOf(Int32Array.from(range(45)))).toThrow(
    'period cannot be inferred from "t"',
  );
});

it('warns where hourly rows cross a change of clocks, and still decomposes them', () => {
  const hoursFrom = (day) => range(96).map((hour) => new Date(Date.parse(day) + hour * HOUR));
  const run = (day, timeZone) =>
    withWarnings(
      decompose,
      withTypes(table({ t: hoursFrom(day), x: wave(96) }), { t: 'timestamp' }),
      { ...columns, timeZone },
    );
  const { codes, result } = run('2023-03-24T05:00Z', 'Europe/Berlin');
  expect(codes).toEqual(['SERIES_CLOCK_CHANGE']);
  expect(result.get('residual', 48)).not.toBeNull();
  expect(run('2023-03-24T05:00Z', 'UTC').codes).toEqual([]);
  expect(run('2023-04-24T05:00Z', 'Europe/Berlin').codes).toEqual([]);
});
