import { MICROS_PER_HOUR, TimeZone, formatInstant, parseInstant } from '@featureloom/core/internal';
import type { Value } from '@featureloom/core/internal';
import type { ColumnTable } from 'arquero';
import { INSTANTS } from './edge-values.js';
import { tableOf } from './harness.js';
import type { Random } from './random.js';

const UTC = new TimeZone('UTC');
/** `a` and `A`, like the columns `kind` and `Kind`, differ only by case. */
const USERS = ['a', 'A', 'b', '😀', '\uffee'];
export const KINDS = ['x', 'y', "z'"];

function cells(random: Random, count: number, make: () => Value): Value[] {
  return random.list(count, () => (random.chance(0.1) ? null : make()));
}

/** Often tied with another, or exactly a window away from it. */
function instant(random: Random): string {
  const hours = random.pick([0, 0, 0, 1, -1, 12, -24, 24, -168, random.integer(-900, 900)]);
  return formatInstant(parseInstant(random.pick(INSTANTS), UTC) + hours * MICROS_PER_HOUR);
}

function size(random: Random, most: number): number {
  return random.chance(0.04) ? 0 : random.integer(most / 2, most);
}

function events(random: Random): ColumnTable {
  const count = size(random, 160);
  const column = (make: () => Value): Value[] => cells(random, count, make);
  return tableOf({
    user: ['string', column(() => random.pick(USERS))],
    shop: ['integer', column(() => random.integer(1, 3))],
    at: ['timestamp', column(() => instant(random))],
    known: ['timestamp', column(() => instant(random))],
    day: ['date', column(() => instant(random).slice(0, 10))],
    // Quarters add up exactly, in any order.
    amount: ['float', column(() => random.integer(-20, 60) / 4)],
    units: ['integer', column(() => random.integer(-2, 5))],
    flag: ['boolean', column(() => random.chance(0.5))],
    kind: ['string', column(() => random.pick(KINDS))],
    Kind: ['integer', column(() => random.integer(0, 50))],
    _time: ['unknown', column(() => null)],
  });
}

function cutoffs(random: Random): ColumnTable {
  const count = size(random, 40);
  return tableOf({
    user: ['string', cells(random, count, () => random.pick([...USERS, 'new']))],
    shop: ['float', cells(random, count, () => random.pick([1, 2, 3, 1.5]))],
    cutoff: ['timestamp', cells(random, count, () => instant(random))],
    due: ['date', cells(random, count, () => instant(random).slice(0, 10))],
  });
}

/** Each user's versions follow one another, some with gaps between them. */
function versions(random: Random): ColumnTable {
  const rows = random.sample([...USERS, 'new', null], 5).flatMap((user) => {
    const starts = random.sample(INSTANTS, 6).sort();
    const endOf = (index: number): Value => random.pick([starts[index + 1] ?? null, starts[index]]);
    return starts.map((start, index) => [user, start, endOf(index)]);
  });
  const shuffled = random.sample(rows, rows.length);
  const column = (index: number): Value[] => shuffled.map((row) => row[index]);
  return tableOf({
    user: ['string', column(0)],
    since: ['timestamp', column(1)],
    until: ['timestamp', column(2)],
    version: ['integer', shuffled.map((_, row) => row)],
  });
}

export function randomTables(random: Random): Record<string, ColumnTable> {
  const users = [...random.sample([...USERS, 'new'], random.integer(0, 5)), null, null];
  return {
    events: events(random),
    cutoffs: cutoffs(random),
    versions: versions(random),
    users: tableOf({ user: ['string', users], age: ['integer', users.map((_, row) => 20 + row)] }),
  };
}
