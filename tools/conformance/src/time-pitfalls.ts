import {
  MICROS_PER_HOUR,
  formatInstant,
  horizonWindow,
  joinNode,
  parseDuration,
} from '@featureloom/core/internal';
import type { ColumnTable } from 'arquero';
import { expect, test } from 'vitest';
import {
  columnOf,
  cutoffsOf,
  derived,
  eventsOf,
  measure,
  measured,
  rollingSums,
} from './examples.js';
import { runScenario, tableOf } from './harness.js';
import type { OpenEngine } from './harness.js';

const NEW_YORK = 'America/New_York';

/** Faults of other tools in what a cutoff may see. */
export function testVisibility(open: OpenEngine): void {
  test('an event at the cutoff is seen only with includeCutoff', async () => {
    const events = eventsOf(['03-01', 1], ['03-07T23:59:59.999', 10], ['03-08', 100]);
    const example = { events, cutoffs: cutoffsOf('03-08'), measures: [measure('sum', '7d')] };
    expect(await measured(open, example)).toEqual([[11]]);
    expect(await measured(open, { ...example, includeCutoff: true })).toEqual([[110]]);
  });

  test('an event recorded late is hidden until it is known', async () => {
    const events = tableOf({
      id: ['string', ['a', 'a']],
      time: ['date', ['2024-01-01', '2024-01-02']],
      known: ['date', ['2024-01-01', '2024-01-10']],
      value: ['integer', [1, 10]],
    });
    const example = { events, knownAt: 'known', measures: [measure('sum'), measure('sum', '1m')] };
    const rows = await measured(open, { ...example, cutoffs: cutoffsOf('01-05', '01-11') });
    expect(rows.flat()).toEqual([1, 1, 11, 11]);
    expect(await measured(open, { ...example, snapshots: ['2024-01-04', '2024-01-10'] })).toEqual(
      rows,
    );
  });

  test('a dimension holds only while it is valid', async () => {
    const tiers = tableOf({
      id: ['string', ['a', 'a']],
      from: ['date', ['2024-01-01', '2024-03-01']],
      to: ['date', ['2024-02-01', null]],
      tier: ['string', ['A', 'B']],
    });
    const asOf = { time: 'cutoff', validFrom: 'from', validTo: 'to' };
    const { rows } = await runScenario(open, {
      tables: { tiers, cutoffs: cutoffsOf('01-15', '02-15', '03-02') },
      plan: (scan) => joinNode(scan('cutoffs'), scan('tiers'), { on: 'id', asOf }),
    });
    expect(columnOf(rows)).toEqual(['A', null, 'B']);
  });

  test('tied events do not see each other', async () => {
    const events = eventsOf(['06-30', 100], ['06-30', 200], ['08-09', 10]);
    const cutoffs = cutoffsOf('06-30', '06-30', '08-09');
    const rows = await measured(open, { events, cutoffs, measures: [measure('sum', '90d')] });
    expect(rows.flat()).toEqual([0, 0, 300]);
  });
}

/** Faults of other tools with zones and calendars. */
export function testCalendars(open: OpenEngine): void {
  test("the host's zone changes nothing", async () => {
    expect(new Date(2024, 0).getTimezoneOffset()).toBe(-345);
    const events = eventsOf(['02-29T23:00', 1], ['03-01T00:00', 10], ['03-01T23:00', 100]);
    const measures = [measure('sum', '1d'), measure('sum', 'mtd')];
    expect(await measured(open, { events, snapshot: '2024-03-01', measures })).toEqual([
      [110, 110],
    ]);
    expect(await measured(open, { events, cutoffs: cutoffsOf('03-02'), measures })).toEqual([
      [110, 110],
    ]);
  });

  test("a window's edge in a clock gap moves forward", async () => {
    const rows = await measured(open, {
      events: eventsOf(['03-10T07:29Z', 1], ['03-10T07:30Z', 10]),
      cutoffs: cutoffsOf('03-11T02:30-04:00'),
      timeZone: NEW_YORK,
      measures: [measure('sum', '1d'), measure('sum', '24h')],
    });
    expect(rows).toEqual([[10, 11]]);
  });

  test('days of clock changes have 23 and 25 hours', async () => {
    const start = Date.UTC(2024, 2, 1) * 1000;
    const hours = Array.from({ length: 260 * 24 }, (_, hour) =>
      formatInstant(start + hour * MICROS_PER_HOUR),
    );
    const events = eventsOf(...hours.map((time) => [time.slice('2024-'.length), 1] as const));
    const snapshots = ['2024-03-10', '2024-11-03'];
    const example = { events, snapshots, timeZone: NEW_YORK, measures: [measure('count', '1d')] };
    expect((await measured(open, example)).flat()).toEqual([23, 25]);
  });

  test('months end where the calendar ends them', async () => {
    const events = eventsOf(['03-30', 1], ['03-31', 10], ['04-01', 100]);
    const measures = [measure('sum', '1m'), measure('sum', '1m..2m')];
    expect(await measured(open, { events, snapshot: '2024-04-30', measures })).toEqual([[100, 11]]);
  });
}

const SKIPS = [
  ['Africa/Cairo', '2024-04-26', 'midnight'],
  ['America/Asuncion', '2023-10-01', 'midnight'],
  ['America/Santiago', '2023-09-03', 'midnight'],
  ['Pacific/Apia', '2011-12-30', 'day'],
] as const;
const AROUND = Array.from({ length: 27 }, (_, index) => index - 13);

function daysAfter(date: string, days: number): string {
  return new Date(Date.parse(date) + days * 86_400_000).toISOString().slice(0, 10);
}

/** Dated rows around a day that lacks its midnight or all of itself, against a plain calendar. */
function testSkip(open: OpenEngine, [timeZone, skipped, lacking]: (typeof SKIPS)[number]): void {
  const dateOf = (day: number): string => daysAfter(skipped, day);
  const days = AROUND.filter((day) => day !== 0 || lacking === 'midnight');
  // Each day is a bit, so that a sum tells which days are in it.
  const sumOf = (first: number, last: number): number =>
    days.reduce((sum, day) => sum + (day >= first && day <= last ? 2 ** (day + 13) : 0), 0);
  const events = tableOf({
    id: ['string', days.map(() => 'a')],
    time: ['date', days.map(dateOf)],
    value: ['integer', days.map((day) => sumOf(day, day))],
  });
  const label = { ...measure('sum'), name: 'label', window: horizonWindow(parseDuration('1d')) };
  const measures = [measure('sum', '1d'), measure('sum', '7d'), measure('sum', '1d..2d'), label];
  const expectedAfter = (day: number): number[] => [
    sumOf(day, day),
    sumOf(day - 6, day),
    sumOf(day - 1, day - 1),
    sumOf(day + 1, day + 1),
  ];
  const example = { events, measures, timeZone };

  test(`snapshots keep their days where ${timeZone} skips a ${lacking}`, async () => {
    for (const asked of [[-1], [-2, -1, 0, 1, 6], AROUND]) {
      const rows = await measured(open, { ...example, snapshots: asked.map(dateOf) });
      expect(rows).toEqual(asked.map(expectedAfter));
    }
  });

  test(`cutoffs keep their days where ${timeZone} skips a ${lacking}`, async () => {
    const cutoffs = tableOf({
      id: ['string', days.map(() => 'a')],
      cutoff: ['date', days.map(dateOf)],
    });
    expect(await measured(open, { ...example, cutoffs })).toEqual(
      days.map((day) => expectedAfter(day - 1)),
    );
    expect(await measured(open, { ...example, cutoffs, includeCutoff: true })).toEqual(
      days.map(expectedAfter),
    );
  });

  test(`frames keep their days where ${timeZone} skips a ${lacking}`, async () => {
    for (const size of [1, 2]) {
      expect(await rollingSums(open, events, `${size}d`, { timeZone })).toEqual(
        days.map((day) => sumOf(day - size + 1, day)),
      );
    }
    expect(await rollingSums(open, events, '2d', { timeZone, descending: true })).toEqual(
      days.map((day) => sumOf(day, day + 1)),
    );
  });
}

export function testSkippedTimes(open: OpenEngine): void {
  for (const skip of SKIPS) testSkip(open, skip);

  test('a frame holds its own row on the day after a skipped one', async () => {
    const rows = tableOf({ time: ['timestamp', ['2011-12-30T18:00Z']], value: ['integer', [2]] });
    expect(await rollingSums(open, rows, '1d', { timeZone: 'Pacific/Apia' })).toEqual([2]);
  });

  test('a zone may be an offset', async () => {
    const rows = tableOf({ time: ['timestamp', ['2024-01-31T18:30Z']] });
    const expected = { 'cast(time as date)': ['2024-02-01'], 'hour(time)': [0] };
    expect(await derived(open, rows, Object.keys(expected), '+05:30')).toEqual(expected);
  });
}

/** The times with which warehouses close an open range. */
export function testEndsOfTime(open: OpenEngine): void {
  test('the first and last times of four-digit years compare rightly and stay as they are', async () => {
    const times = [
      '0001-01-01T00:00:00Z',
      ...['', '.997000', '.999000', '.999999'].map((fraction) => `9999-12-31T23:59:59${fraction}Z`),
    ];
    const expected = {
      time: times,
      'cast(time as string)': times,
      "time = timestamp '9999-12-31 23:59:59.999999'": [false, false, false, false, true],
      "time >= timestamp '9999-12-31 23:59:59.999'": [false, false, false, true, true],
      "cast(time as date) = date '9999-12-31'": [false, true, true, true, true],
      'second(time)': [0, 59, 59, 59, 59],
    };
    expect(
      await derived(open, tableOf({ time: ['timestamp', times] }), Object.keys(expected)),
    ).toEqual(expected);
  });
}

const ENDLESS_DAYS = ['-infinity', '2024-01-31', 'infinity', null];

function endlessEvents(type: 'date' | 'timestamp'): ColumnTable {
  return tableOf({
    id: ['string', ENDLESS_DAYS.map(() => 'a')],
    time: [type, ENDLESS_DAYS],
    value: ['integer', [1, 10, 100, 1000]],
  });
}

/** For the engines that have `infinity`. */
export function testInfiniteTimes(open: OpenEngine): void {
  testInfinityInFunctions(open);
  testInfinityInWindows(open);
}

function testInfinityInFunctions(open: OpenEngine): void {
  test.each(['date', 'timestamp'] as const)(
    'an infinite %s passes through functions',
    async (type) => {
      const expected = {
        "time > date '9999-12-31'": [false, false, true, null],
        "time = 'infinity'": [false, false, true, null],
        "time > timestamp '-infinity'": [false, true, true, null],
        'cast(cast(time as string) as date)': ENDLESS_DAYS,
        'cast(cast(time as timestamp) as date)': ENDLESS_DAYS,
        'cast(add_months(time, 1) as date)': ['-infinity', '2024-02-29', 'infinity', null],
        'cast(date_add(time, value) as date)': ['-infinity', '2024-02-10', 'infinity', null],
        "cast(date_trunc('week', time) as date)": ['-infinity', '2024-01-29', 'infinity', null],
        'last_day(time)': ENDLESS_DAYS,
        'sign(epoch(time))': [-1, 1, 1, null],
        'year(time)': [null, 2024, null, null],
        'isodow(time)': [null, 3, null, null],
        'minute(time)': [null, 0, null, null],
        "datediff(time, date '2024-01-01')": [null, 30, null, null],
      };
      expect(await derived(open, endlessEvents(type), Object.keys(expected), 'Asia/Tokyo')).toEqual(
        expected,
      );
    },
  );
}

function testInfinityInWindows(open: OpenEngine): void {
  test.each(['date', 'timestamp'] as const)(
    'an infinite %s is before or after every window',
    async (type) => {
      const measures = [
        measure('sum'),
        measure('sum', '1m'),
        measure('sum', 'ytd'),
        measure('daysSinceFirst'),
      ];
      const example = { events: endlessEvents(type), measures, timeZone: 'Asia/Tokyo' };
      expect(await measured(open, { ...example, snapshot: '2024-02-01' })).toEqual([
        [11, 10, 10, 'Infinity'],
      ]);
      const cutoffs = tableOf({
        id: ['string', ['a', 'a', 'a']],
        cutoff: [type, ENDLESS_DAYS.slice(0, 3).with(1, '2024-02-02')],
      });
      expect(await measured(open, { ...example, cutoffs })).toEqual([
        [0, 0, 0, null],
        [11, 10, 10, 'Infinity'],
        [11, 0, 0, 'Infinity'],
      ]);
      for (const size of ['7d', '1m']) {
        expect(await rollingSums(open, endlessEvents(type), size, example)).toEqual([
          1,
          10,
          100,
          null,
        ]);
      }
    },
  );
}
