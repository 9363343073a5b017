import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import * as core from '../src/internal.js';

const micros = (text) => Date.parse(text) * 1000;
const newYork = new core.TimeZone('America/New_York');

test('calendar arithmetic agrees with Date', () => {
  const days = fc.integer({ min: -300_000, max: 300_000 });
  const property = fc.property(days, fc.integer({ min: -40, max: 40 }), (day, months) => {
    const date = new Date(day * 86_400_000);
    const [year, month, dayOfMonth] = [
      date.getUTCFullYear(),
      date.getUTCMonth(),
      date.getUTCDate(),
    ];
    expect(core.dayFromParts(year, month + 1, dayOfMonth)).toBe(day);
    expect(core.isoDayOfWeek(day)).toBe(date.getUTCDay() || 7);
    const clamped = Math.min(
      Date.UTC(year, month + months, dayOfMonth),
      Date.UTC(year, month + months + 1, 0),
    );
    expect(core.addMonths(day, months)).toBe(clamped / 86_400_000);
  });
  fc.assert(property, { seed: 3, numRuns: 2000 });
});

describe('wall times', () => {
  test.each([
    ['2024-07-01', '2024-07-01T04:00Z'],
    ['2024-03-10 02:30', '2024-03-10T07:30Z'],
    ['2024-11-03 01:30:00', '2024-11-03T05:30Z'],
    ['2024-11-03T01:30:00-05:00', '2024-11-03T06:30Z'],
  ])('%s in New York is %s', (text, instant) => {
    expect(core.parseInstant(text, newYork)).toBe(micros(instant));
  });

  test('keep their microseconds', () => {
    const text = '1969-12-31T23:59:59.000001Z';
    expect(core.formatInstant(core.parseInstant(text, newYork))).toBe(text);
  });

  test('need a zone that exists', () => {
    expect(() => new core.TimeZone('Mars/Olympus')).toThrow('Unknown time zone "Mars/Olympus"');
  });

  test.each(['BST', 'ist', 'AST', 'CST'])(
    'refuse the zone %s, which stands for several zones',
    (name) => {
      expect(() => new core.TimeZone(name)).toThrow(`Unknown time zone "${name}"`);
    },
  );

  test.each([
    ['GMT', 0],
    ['CET', 1],
    ['EST', -5],
  ])('take the zone %s, which is an IANA name', (name, hours) => {
    const january = Date.UTC(2024, 0, 15) * 1000;
    expect(new core.TimeZone(name).offsetAt(january)).toBe(hours * 3600e6);
  });
});

describe('windows', () => {
  test.each([
    ['1m', '1m', '2024-02-29T05:00Z', '2024-03-31T04:00Z'],
    ['1m..2m', '1m_2m', '2024-01-31T05:00Z', '2024-02-29T05:00Z'],
    ['3w', '3w', '2024-03-10T05:00Z', '2024-03-31T04:00Z'],
    ['504h', '504h', '2024-03-10T04:00Z', '2024-03-31T04:00Z'],
    ['qtd', 'qtd', '2024-01-01T05:00Z', '2024-03-31T04:00Z'],
  ])('%s before midnight of 31 March in New York', (text, label, start, end) => {
    const { window, label: found } = core.parseWindow(text);
    const resolve = (bound) =>
      core.resolveBound(bound, micros('2024-03-31T04:00Z'), newYork, false);
    expect([found, resolve(window.start), resolve(window.end)]).toEqual([
      label,
      micros(start),
      micros(end),
    ]);
  });

  test.each(['3', '3 months', '1.5d', '-1d', '0d', '3M', '6m..3m', '1m..', '99999y'])(
    '%s is refused',
    (text) => {
      expect(() => core.parseWindow(text)).toThrow(
        expect.objectContaining({ code: 'INVALID_DURATION' }),
      );
    },
  );

  test('any text ends in a window with finite edges or in one of our errors', () => {
    const parts = fc.constantFrom(
      ...'0 1 12 999999999999 s min h d w m q y .. . - all td e'.split(' '),
      ' ',
    );
    const texts = fc.oneof(
      fc.array(parts, { maxLength: 5 }).map((list) => list.join('')),
      fc.string(),
    );
    const property = fc.property(texts, (text) => {
      try {
        const { start, end } = core.parseWindow(text).window;
        const [from, to] = [start, end].map((bound) =>
          core.resolveBound(bound, 1.7e15, newYork, false),
        );
        expect(from < to && Number.isFinite(to)).toBe(true);
      } catch (error) {
        if (!(error instanceof core.FeatureloomError)) throw error;
      }
    });
    fc.assert(property, { seed: 5, numRuns: 10_000 });
  });
});

describe('snapshots', () => {
  test('from a month end stay on month ends', () => {
    const days = core.listDays({ from: '2024-02-29', to: '2024-05-30', every: '1m' });
    expect(days).toEqual(['2024-02-29', '2024-03-31', '2024-04-30']);
  });

  test('refuse a Date that is not midnight in UTC', () => {
    expect(() => core.listDays([new Date(2024, 0, 31)])).toThrow('is not midnight in UTC');
  });
});
