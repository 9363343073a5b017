import { parseDay, type AggregateNode, type Cutoff } from '@featureloom/core/internal';
import { allocateIntegers } from '../columns/allocate.js';
import { floatsOf } from '../columns/build.js';
import { NumberColumn, type Column } from '../columns/column.js';
import { extentOf } from '../columns/extent.js';
import { takeColumn, takeFloats, takeIntegers } from '../columns/take.js';
import type { KernelContext } from '../context.js';
import { evaluate } from '../expression/evaluate.js';
import { encodeKeys } from '../keys/key-codes.js';
import { matchKeys } from '../keys/match-keys.js';
import type { KeyCodes } from '../keys/small-range.js';
import { checkMemory } from '../memory-check.js';
import type { Numbers } from '../reduce/block.js';
import type { Relation } from '../tables/relation.js';

/** The rows of an aggregate's result: each asks about a key as of a cutoff. */
export interface Queries {
  /** Each event's key, or −1 where no row can ask for it. */
  readonly eventKeys: KeyCodes;
  readonly codes: Int32Array;
  /** A number where all rows have the same one, and NaN where there is none. */
  readonly cutoffs: Numbers;
  /** The days that the cutoffs start, for snapshots in a zone that may skip a day. */
  readonly days?: Numbers;
  /** By key. */
  readonly isSorted: boolean;
  /** A column that comes before the measures. */
  readonly leading: (name: string) => Column;
}

export interface EventTimes {
  readonly time?: Float64Array;
  readonly knownAt?: Float64Array;
}

export function tableQueries(
  cutoff: Extract<Cutoff, { kind: 'table' }>,
  table: Relation,
  events: Relation,
  context: KernelContext,
): Queries {
  const cutoffs = floatsOf(evaluate(cutoff.time, table, context));
  const { left, right, count } = matchKeys(cutoff.keys, table, events, context);
  const codes = askedCodes(left, cutoffs, count);
  const eventKeys = { codes: right, count: count + 1 };
  if (codes.length > 0 && right.length > 0 && codes !== right && !sharesKey(codes, eventKeys)) {
    const message =
      'No key of the cutoffs occurs in the events, so every feature is empty. ' +
      'Check that both tables write the key the same way.';
    context.warn({ code: 'EMPTY_JOIN', message });
  }
  return {
    eventKeys,
    codes,
    cutoffs,
    isSorted: isRising(codes),
    leading: (name) => table.column(name),
  };
}

/** A row with a null key or time asks about one more key, which has no events. */
function askedCodes(keys: Int32Array, cutoffs: Float64Array, keyCount: number): Int32Array {
  if (!keys.includes(-1) && !extentOf(cutoffs).hasNull) return keys;
  const codes = allocateIntegers(keys.length);
  for (let row = 0; row < codes.length; row++) {
    codes[row] = keys[row] < 0 || cutoffs[row] !== cutoffs[row] ? keyCount : keys[row];
  }
  return codes;
}

function isRising(codes: Int32Array): boolean {
  for (let row = 1; row < codes.length; row++) if (codes[row] < codes[row - 1]) return false;
  return true;
}

function sharesKey(asked: Int32Array, events: KeyCodes): boolean {
  const isAsked = new Uint8Array(events.count + 1);
  for (let row = 0; row < asked.length; row++) isAsked[asked[row] + 1] = 1;
  return events.codes.some((code) => isAsked[code + 1] === 1);
}

/** One row for each key and day by which it has an event, or for each key if there are no days. */
export function keyQueries(
  node: AggregateNode,
  events: Relation,
  times: EventTimes,
  { zone }: KernelContext,
): Queries {
  const columns = node.by.map((name) => events.column(name));
  const eventKeys = encodeKeys(columns, events.rowCount, 'sorted');
  const days = Float64Array.from(
    node.cutoff.kind === 'snapshots' ? node.cutoff.days : [],
    parseDay,
  );
  const nextDays = days.map((day) => day + 1);
  const instants = nextDays.map((day) => zone.startOfDay(day));
  const { firstDays, keyRows } = findFirstDays(eventKeys, times, instants);
  if (columns.length === 0) firstDays[0] = 0;
  const dayCount = Math.max(1, days.length);
  const rowCount = firstDays.reduce((total, first) => total + dayCount - first, 0);
  checkMemory(rowCount, node.schema.length);
  const [codes, dayOfRow] = listRows(firstDays, dayCount, rowCount);
  const leading = (name: string): Column => {
    if (!node.by.includes(name)) return new NumberColumn('date', takeFloats(days, dayOfRow));
    return takeColumn(events.column(name), takeIntegers(keyRows, codes));
  };
  const ofRows = (values: Float64Array): Numbers =>
    days.length > 1 ? takeFloats(values, dayOfRow) : (values.at(0) ?? NaN);
  const cutoffs = { cutoffs: ofRows(instants), days: zone.isUtc ? undefined : ofRows(nextDays) };
  return { eventKeys, codes, ...cutoffs, isSorted: true, leading };
}

/** The key and the day of each row. */
function listRows(firstDays: Int32Array, dayCount: number, rowCount: number): Int32Array[] {
  const codes = new Int32Array(rowCount);
  const days = new Int32Array(rowCount);
  for (let code = 0, row = 0; code < firstDays.length; code++) {
    for (let day = firstDays[code]; day < dayCount; day++, row++) {
      codes[row] = code;
      days[row] = day;
    }
  }
  return [codes, days];
}

/** For each key, the first cutoff that sees an event of it, and a row that has the key. */
function findFirstDays(
  { codes, count }: KeyCodes,
  { time, knownAt }: EventTimes,
  cutoffs: Float64Array,
): { firstDays: Int32Array; keyRows: Int32Array } {
  const firstDays = new Int32Array(count).fill(Math.max(1, cutoffs.length));
  const keyRows = new Int32Array(count);
  for (let row = -1; (row = nextUnsettled(codes, firstDays, row)) >= 0;) {
    const code = codes[row];
    let day = firstDays[code];
    keyRows[code] = row;
    if (cutoffs.length === 0) day = 0;
    const seenAt = time && knownAt ? Math.max(time[row], knownAt[row]) : (time?.[row] ?? NaN);
    while (day > 0 && seenAt < cutoffs[day - 1]) day--;
    firstDays[code] = day;
  }
  return { firstDays, keyRows };
}

/** The next row of a key that the first cutoff has not seen, or −1. Nearly all rows are passed. */
function nextUnsettled(codes: Int32Array, firstDays: Int32Array, after: number): number {
  for (let row = after + 1; row < codes.length; row++) if (firstDays[codes[row]] !== 0) return row;
  return -1;
}
