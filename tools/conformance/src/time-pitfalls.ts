import { MICROS_PER_HOUR, formatInstant, joinNode } from '@featureloom/core/internal';
import { expect, test } from 'vitest';
import { columnOf, cutoffsOf, eventsOf, measure, measured } from './examples.js';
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
