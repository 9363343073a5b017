import { describe, expect, test } from 'vitest';
import { TimeZone, addDuration, parseWindow, resolveBound } from '../src/internal.js';

const [MINUTE, DAY] = [60_000, 86_400_000];
const [FIRST, LAST] = [Date.UTC(2000, 0, 1), Date.UTC(2030, 0, 1)];
/** The shortest spell between two changes of clocks that undo each other is a week, in Brazil. */
const STRIDE = 6 * DAY;

/** The least multiple of `step` in (low, high] that passes, where all after it do. */
function firstPassing(low: number, high: number, step: number, passes: (at: number) => boolean) {
  while (high - low > step) {
    const middle = low + Math.floor((high - low) / step / 2) * step;
    if (passes(middle)) high = middle;
    else low = middle;
  }
  return high;
}

/** A zone's changes of clocks, each with the offsets around it. Only `Intl` is asked. */
function changesOf(timeZone: string) {
  const options = { timeZone, timeZoneName: 'longOffset', era: 'narrow' } as const;
  const { format } = new Intl.DateTimeFormat('en-US', options);
  const offsetAt = (at: number) => {
    const [, sign, hours, minutes] = /GMT(.)(\d\d):(\d\d)/.exec(format(at)) ?? [];
    return sign ? Number(`${sign}1`) * (Number(hours) * 60 + Number(minutes)) * MINUTE : 0;
  };
  const changes: { at: number; before: number; after: number }[] = [];
  for (let low = FIRST, before = offsetAt(low); low < LAST; low += STRIDE) {
    const after = offsetAt(low + STRIDE);
    if (after === before) continue;
    const at = firstPassing(low, low + STRIDE, MINUTE, (time) => offsetAt(time) !== before);
    changes.push({ at, before, after });
    before = after;
  }
  return changes;
}

test('calendar steps keep their days around every change of clocks since 2000', () => {
  const seen = new Set<string>();
  const faults: string[] = [];
  for (const name of Intl.supportedValuesOf('timeZone')) {
    const zone = new TimeZone(name);
    for (const { at, before, after } of changesOf(name)) {
      if (seen.size === seen.add(`${at} ${before} ${after}`).size) continue;
      // A day starts when its midnight first shows on the clock, or when the clock jumps past that.
      const startOf = (day: number) =>
        1000 * (day * DAY - before < at ? day * DAY - before : Math.max(at, day * DAY - after));
      const changed = Math.floor((at + before) / DAY);
      for (let day = changed - 2; day <= changed + 2; day++) {
        const isSkipped = (one: number) => startOf(one) === startOf(one + 1);
        const check = (what: string, found: number, wanted: number) =>
          found === wanted || faults.push(`${name} ${new Date(day * DAY).toISOString()} ${what}`);
        check('start', zone.startOfDay(day), startOf(day));
        const { start } = parseWindow('2d').window;
        check('2d', resolveBound(start, startOf(day), zone, false, day), startOf(day - 2));
        if (isSkipped(day)) continue;
        check('day', zone.dayOf(startOf(day)), day);
        for (const amount of [-1, 1]) {
          const moved = addDuration(startOf(day), { amount, unit: 'day' }, zone);
          check(`${amount}d`, moved, startOf(day + amount));
        }
      }
    }
  }
  expect(faults).toEqual([]);
  expect(seen.size).toBeGreaterThan(2000);
});

test('a month from a skipped midnight goes to a midnight', () => {
  const cairo = new TimeZone('Africa/Cairo');
  const moved = addDuration(
    Date.parse('2024-04-25T22:00Z') * 1000,
    { amount: 1, unit: 'month' },
    cairo,
  );
  expect(moved).toBe(Date.parse('2024-05-26T00:00+03:00') * 1000);
});

// Node 22 takes offsets as zones, in forms of its own, and Node 20 takes none.
describe('a zone that is an offset', () => {
  test.each([
    ['+05:30', 330],
    ['+0530', 330],
    ['-08', -480],
    ['-00:30', -30],
    ['+18:00', 1080],
  ])('%s is taken on every version of Node', (name, minutes) => {
    expect(new TimeZone(name).offsetAt(0)).toBe(minutes * MINUTE * 1000);
  });

  test.each(['+18:01', '+23:00', '−05:00', '+5', '+05:30:15', 'GMT+2'])(
    '%s is refused on every version of Node',
    (name) => expect(() => new TimeZone(name)).toThrow('Unknown time zone'),
  );
});
