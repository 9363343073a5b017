import { ConfigObj } from '@featureloom/config';
import { FeatureloomError } from '@featureloom/core';
import { FeatureFactory, FeatureSet, appendFeatures } from '@featureloom/features';
import { table } from 'arquero';
import { expect, test } from 'vitest';
import { DateTimeManager } from '../src/index.js';

const spend = new FeatureSet({ spend: { agg: 'sum', of: 'amount' } });
const sales = table({
  d_date: ['2001-11-20', '2001-11-21', '2001-12-31', '2002-01-01', '2002-01-31', '2002-02-01'],
  amount: [1, 10, 100, 1000, 10_000, 100_000],
});
const compute = (dtm, events = sales) =>
  new FeatureFactory(dtm.cutoff)
    .appendFeatures(events, [], spend.multiply(dtm.getDateRangeMultiplier()))
    .objects()[0];

test("writes Feature Factory's time_helpers for 2002-01-31", () => {
  const config = new ConfigObj();
  new DateTimeManager({ snapshotDate: '2002-01-31', config });
  expect(config.getConfig('time_helpers').configs).toStrictEqual({
    snapshot_type: 'MONTH',
    snapshot_date: '2002-01-31',
    partition_col: 'p_yyyymm',
    date_col: 'd_date',
    date_col_format: '%Y-%m-%d',
    partition_col_format: '%Y%m',
    date_filters: {
      ranges: {
        '1m': { start: '2001-12-31', end: '2002-01-31' },
        '3m': { start: '2001-10-31', end: '2002-01-31' },
        '6m': { start: '2001-07-31', end: '2002-01-31' },
        '12m': { start: '2001-01-31', end: '2002-01-31' },
      },
    },
    partition_lower: '200101',
    partition_upper: '200201',
  });
});

test('names features as Feature Factory does', () => {
  const ranges = ['1m', '3m', '6m', '9m', '12m'];
  const multiplier = new DateTimeManager({
    snapshotDate: '2002-01-31',
    ranges,
  }).getDateRangeMultiplier();
  const names = ['net_sales', 'total_quantity', 'total_custs'];
  const set = new FeatureSet(names.map((name) => ({ [name]: { agg: 'count' } })));
  expect(set.multiply(multiplier, 'STORE').names).toEqual(
    names.flatMap((name) => ranges.map((range) => `STORE_${range}_${name}`)),
  );
  expect(multiplier.labels).toEqual(ranges);
});

test('shows whole months at a short month end, and no lower bound for all history', () => {
  const ranges = ['1m', '1m..2m', 'ytd', 'all'];
  const { timeHelpers } = new DateTimeManager({ snapshotDate: '2024-04-30', ranges });
  expect(timeHelpers.date_filters.ranges).toEqual({
    '1m': { start: '2024-03-31', end: '2024-04-30' },
    '1m_2m': { start: '2024-02-29', end: '2024-03-31' },
    ytd: { start: '2023-12-31', end: '2024-04-30' },
    all: { start: null, end: '2024-04-30' },
  });
  expect(timeHelpers).not.toHaveProperty('partition_lower');
});

const ranges = {
  holiday: { start: '2001-11-20', end: '2001-12-31' },
  recent: '1m',
  '1m_2m': '1m..2m',
};

test('custom ranges leave out their start, and survive export and import', () => {
  const config = new ConfigObj();
  const dtm = new DateTimeManager({ snapshotDate: '2002-01-31', ranges, config });
  const rebuilt = DateTimeManager.fromConfig(ConfigObj.import(config.export()));
  expect(rebuilt.timeHelpers).toEqual(dtm.timeHelpers);
  expect(compute(rebuilt)).toEqual({ spend_holiday: 110, spend_recent: 11_000, spend_1m_2m: 100 });
});

test('at a new snapshot date, stored windows move and fixed dates stay', () => {
  const config = new ConfigObj();
  new DateTimeManager({ snapshotDate: '2002-01-31', ranges, config });
  const expected = { spend_holiday: 110, spend_recent: 100_000, spend_1m_2m: 11_000 };
  const edited = config.clone().add('time_helpers.snapshot_date', '2002-02-28');
  expect(compute(DateTimeManager.fromConfig(edited))).toEqual(expected);
  expect(compute(new DateTimeManager({ snapshotDate: '2002-02-28', config }))).toEqual(expected);
});

test('a range that is edited in the config takes effect', () => {
  const config = new ConfigObj();
  new DateTimeManager({ snapshotDate: '2002-01-31', ranges: ['1m'], config });
  config.add('time_helpers.date_filters.ranges.1m.start', '2001-12-15');
  expect(compute(DateTimeManager.fromConfig(config))).toEqual({ spend_1m: 11_100 });
});

test('fixed dates stay fixed under the name of a window', () => {
  const december = { start: '2001-11-30', end: '2001-12-31' };
  const [given, edited] = [{ '1m': december }, ['1m']].map((own) => {
    const config = new ConfigObj();
    new DateTimeManager({ snapshotDate: '2002-01-31', ranges: own, config });
    return config;
  });
  edited.add('time_helpers.date_filters.ranges.1m', december);
  expect(() => DateTimeManager.fromConfig(edited)).toThrow(/those of "1m" at another snapshot/);
  edited.add('time_helpers.date_filters.ranges.1m.window', null);
  for (const config of [given, edited]) {
    expect(compute(DateTimeManager.fromConfig(config))).toEqual({ spend_1m: 100 });
    const next = new DateTimeManager({ snapshotDate: '2002-02-28', config });
    expect(compute(next)).toEqual({ spend_1m: 100 });
  }
});

test('fixed dates are refused at another cutoff', () => {
  const dtm = new DateTimeManager({ snapshotDate: '2002-01-31', ranges });
  const set = spend.multiply(dtm.getDateRangeMultiplier());
  const options = { time: 'd_date', snapshot: '2002-02-28' };
  expect(() => appendFeatures(sales, [], set, options)).toThrow(/"holiday" has fixed dates/);
  const at = (...times) =>
    appendFeatures(sales, [], set, {
      time: 'd_date',
      cutoffs: { table: table({ at: times }), time: 'at' },
    });
  expect(at('2002-02-01').get('spend_holiday')).toBe(110);
  expect(() => at('2002-01-31', '2002-02-01')).toThrow(/"holiday" has fixed dates/);
});

test('formats apply to ranges, partitions and the date column', () => {
  const options = { snapshotType: 'DAY', dateColumn: 'day', dateFormat: '%d%m%Y' };
  const dtm = new DateTimeManager({ snapshotDate: '2002-01-07', ...options });
  expect(dtm.timeHelpers).toMatchObject({
    date_filters: { ranges: { '7d': { start: '31122001', end: '07012002' } } },
    ...{ partition_col: 'p_yyyymmdd', partition_lower: '20011009', partition_upper: '20020107' },
  });
  const events = table({ day: Int32Array.of(31122001, 1012002, 8012002), amount: [1, 10, 100] });
  expect(compute(dtm, events)).toMatchObject({ spend_7d: 10, spend_30d: 11 });
  for (const day of ['2002-01-01', '010120021', '0101200']) {
    expect(() => compute(dtm, table({ day: [day], amount: [1] }))).toThrow(FeatureloomError);
  }
});

test.each([
  [{ snapshotDate: undefined }, /no snapshot date/],
  [{ snapshotDate: '2002-02-30' }, /"2002-02-30" is not a date/],
  [{ ranges: ['3 months'] }, /not a valid duration/],
  [{ ranges: { late: { start: '2002-01-01', end: '2002-02-01' } } }, /after the snapshot/],
  [{ ranges: { none: { start: '2002-01-01', end: '2002-01-01' } } }, /in the range "none"/],
  [{ partitionFormat: '%Y%j' }, /the code "%j"/],
  [{ dateFormat: '%Y%m' }, /not a format of dates/],
  [{ timeZone: 'Paris' }, /Unknown time zone/],
])('refuses bad options, case %#', (options, message) => {
  expect(() => new DateTimeManager({ snapshotDate: '2002-01-31', ...options })).toThrow(message);
});
