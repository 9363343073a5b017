import { table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { autocorrelation } from '../src/index.js';
import { expectClose, range, reference, withWarnings } from './tables.js';

const expected = reference.autocorrelation;
const columns = { time: 't', value: 'x' };
const seriesOf = (x) => table({ t: range(x.length), x });
const lagsOf = (result) => Object.values(result.object(0));
const ESTIMATES = [{}, { method: 'standard' }, { partial: true }];

describe('against pandas and statsmodels', () => {
  it.each([
    ['pearson', {}, 'acf'],
    ['standard', { method: 'standard' }, 'acf'],
    ['partial', { partial: true }, 'pacf'],
  ])('%s', (name, options, stem) => {
    const input = seriesOf(expected.values);
    const { result, warnings } = withWarnings(autocorrelation, input, {
      ...columns,
      ...options,
      lags: 12,
    });
    expect(result.columnNames()).toEqual(range(12).map((lag) => `${stem}_${lag + 1}`));
    expectClose(lagsOf(result), expected[name]);
    expect(warnings).toEqual([]);
  });

  it('skips pairs with a null, as pandas does', () => {
    const result = autocorrelation(seriesOf(expected.holed), { ...columns, lags: 12 });
    expectClose(lagsOf(result), expected.holedPearson);
  });

  it.each(ESTIMATES)('keeps its precision far from zero: %o', (options) => {
    const whole = expected.values.map(Math.round);
    const [near, far] = [0, 1e15].map((offset) =>
      autocorrelation(seriesOf(whole.map((x) => x + offset)), { ...columns, ...options, lags: 5 }),
    );
    expectClose(lagsOf(far), lagsOf(near));
  });
});

describe('many series', () => {
  it('orders each by time, and sorts keys with null last', () => {
    const input = table({
      id: [null, 'b', 'a', 'b', null, 'a', 'a', 'b', null],
      t: [2, 3, 3, 1, 1, 1, 2, 2, 3],
      x: [2, 1, 9, 1, 1, 7, 8, 5, 4],
    });
    expect(autocorrelation(input, { ...columns, by: 'id', prefix: 'x_' }).objects()).toEqual([
      { id: 'a', x_acf_1: expect.closeTo(1) },
      { id: 'b', x_acf_1: expect.closeTo(-1) },
      { id: null, x_acf_1: expect.closeTo(1) },
    ]);
  });

  it('names the series with a repeated time', () => {
    const day = new Date('2024-03-01');
    const input = table({ id: ['a', 'b', 'b'], n: [1, 2, 2], t: [day, day, day], x: [1, 2, 3] });
    expect(() => autocorrelation(input, { ...columns, by: ['id', 'n'] })).toThrow(
      'The time 2024-03-01T00:00:00Z occurs more than once in the series where id is "b" and n is 2.',
    );
  });

  it('gives an empty table one row without keys, and none with', () => {
    const empty = table({ id: [], t: [], x: [] });
    expect(autocorrelation(empty, columns).objects()).toEqual([{ acf_1: null }]);
    expect(autocorrelation(empty, { ...columns, by: 'id' }).numRows()).toBe(0);
  });
});

describe('where it is undefined', () => {
  it.each(ESTIMATES)('is null for a constant series: %o', (options) => {
    for (const value of [5, 0.1]) {
      const input = seriesOf(range(6).map(() => value));
      expect(lagsOf(autocorrelation(input, { ...columns, ...options, lags: 2 }))).toEqual([
        null,
        null,
      ]);
    }
  });

  it('is null where one side of the pairs is constant', () => {
    expect(lagsOf(autocorrelation(seriesOf([0.1, 0.1, 0.1, 7]), columns))).toEqual([null]);
  });

  it('warns of lags that the series is too short for', () => {
    const options = { ...columns, method: 'standard', lags: 4 };
    const { result, codes } = withWarnings(autocorrelation, seriesOf([1, 2, 3]), options);
    expectClose(lagsOf(result), [0, -0.5, null, null]);
    expect(codes).toEqual(['SERIES_TOO_SHORT_FOR_LAGS']);
  });

  it('warns of a null that the standard estimate cannot skip', () => {
    const input = seriesOf([1, 2, null, 4]);
    const { result, warnings } = withWarnings(autocorrelation, input, {
      ...columns,
      partial: true,
    });
    expect(lagsOf(result)).toEqual([null]);
    expect(warnings[0].message).toContain('The series has a null value at 2.');
  });

  it('warns of gaps and null times, and counts rows', () => {
    const input = table({ t: [1, 2, null, 3, 9], x: [1, 2, 100, 3, 4] });
    const { result, codes } = withWarnings(autocorrelation, input, columns);
    expectClose(lagsOf(result), [1]);
    expect(codes).toEqual(['SERIES_NULL_TIME', 'SERIES_UNEVEN']);
  });
});

it.each([
  [{ lags: 0 }, '"lags" is 0'],
  [{ nlags: 2 }, 'Did you mean "lags"?'],
  [{ method: 'standart' }, 'Did you mean "standard"?'],
  [{ method: 'pearson', partial: true }, '"partial" has no meaning for pearson'],
  [{ partial: 'yes' }, 'Give true or false.'],
  [{ value: undefined }, 'The series has no "value"'],
  [{ value: 'name' }, '"value" needs a number, but "name" is text'],
])('refuses %o', (options, message) => {
  const input = table({ t: [1], x: [1], name: ['a'] });
  expect(() => autocorrelation(input, { ...columns, ...options })).toThrow(message);
});
