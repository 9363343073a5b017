import { PeriodScale, checkResampleSize, descriptorOf } from '@featureloom/core/internal';
import type { AggregateNode, Periods } from '@featureloom/core/internal';
import { allocateFloats, allocateIntegers } from '../columns/allocate.js';
import { NumberColumn, type Column } from '../columns/column.js';
import { extentOf } from '../columns/extent.js';
import { takeColumn } from '../columns/take.js';
import type { KernelContext } from '../context.js';
import { encodeKeys } from '../keys/key-codes.js';
import type { KeyCodes } from '../keys/small-range.js';
import { checkMemory } from '../memory-check.js';
import type { Relation } from '../tables/relation.js';
import type { Queries } from './queries.js';

/** The result's rows: each key has a run of periods, and all runs end with the same one. */
interface Grid {
  /** Where each key's run starts, and then the number of rows. */
  readonly starts: Float64Array;
  readonly last: number;
}

/** One row for each key and period. An event's key is then simply its row of the result. */
export function periodQueries(
  node: AggregateNode,
  periods: Periods,
  events: Relation,
  times: Float64Array,
  { zone }: KernelContext,
): Queries {
  const scale = new PeriodScale(periods.every, zone);
  const columns = node.by.map((name) => events.column(name));
  const keys = encodeKeys(columns, events.rowCount, 'sorted');
  const { firstTimes, keyRows } = findFirstTimes(keys, times);
  const grid = gridOf(periods, scale, firstTimes, extentOf(times).most);
  const rowCount = grid.starts[keys.count];
  checkMemory(rowCount, node.schema.length);
  const isDay = periods.every.unit !== 'second';
  const leading = (name: string): Column => {
    if (name !== periods.column) return takeColumn(events.column(name), repeated(grid, keyRows));
    const startOf = (period: number): number =>
      isDay ? scale.firstDayOf(period) : scale.startOf(period);
    return new NumberColumn(isDay ? 'date' : 'timestamp', perPeriod(grid, startOf));
  };
  // Only ages need a cutoff, which would cost a sort.
  const hasAges = node.measures.some(({ agg }) => descriptorOf(agg).needs === 'age');
  return {
    eventKeys: { codes: placeEvents(grid, keys.codes, times, scale), count: Math.max(1, rowCount) },
    codes: allocateIntegers(rowCount).map((_, row) => row),
    cutoffs: hasAges ? perPeriod(grid, (period) => scale.startOf(period + 1)) : NaN,
    isSorted: true,
    leading,
  };
}

/** For each key, its first time, or NaN without one, and a row that has the key. */
function findFirstTimes(
  { codes, count }: KeyCodes,
  times: Float64Array,
): { firstTimes: Float64Array; keyRows: Int32Array } {
  const firstTimes = new Float64Array(count).fill(NaN);
  const keyRows = new Int32Array(count);
  for (let row = 0; row < codes.length; row++) {
    const time = times[row];
    if (time >= firstTimes[codes[row]] || time !== time) continue;
    firstTimes[codes[row]] = time;
    keyRows[codes[row]] = row;
  }
  return { firstTimes, keyRows };
}

function gridOf(
  periods: Periods,
  scale: PeriodScale,
  firstTimes: Float64Array,
  lastTime: number,
): Grid {
  const { first, last = scale.periodOf(lastTime) } = scale.span(periods);
  const starts = new Float64Array(firstTimes.length + 1);
  let keyCount = 0;
  firstTimes.forEach((time, key) => {
    const length = time === time ? last + 1 - (first ?? scale.periodOf(time)) : 0;
    keyCount += +(length > 0);
    starts[key + 1] = starts[key] + (length > 0 ? length : 0);
  });
  checkResampleSize(periods, keyCount, starts.at(-1)!);
  return { starts, last };
}

/** Each event's row, or −1 outside its key's run. */
function placeEvents(
  { starts, last }: Grid,
  keys: Int32Array,
  times: Float64Array,
  scale: PeriodScale,
): Int32Array {
  const rows = allocateIntegers(keys.length);
  for (let event = 0; event < keys.length; event++) {
    const end = starts[keys[event] + 1];
    const row = end - 1 - (last - scale.periodOf(times[event]));
    rows[event] = row >= starts[keys[event]] && row < end ? row : -1;
  }
  return rows;
}

function repeated({ starts }: Grid, ofKeys: Int32Array): Int32Array {
  const values = new Int32Array(starts.at(-1)!);
  ofKeys.forEach((value, key) => values.fill(value, starts[key], starts[key + 1]));
  return values;
}

function perPeriod({ starts, last }: Grid, valueOf: (period: number) => number): Float64Array {
  const lengths = starts.subarray(1).map((end, key) => end - starts[key]);
  const longest = lengths.reduce((most, length) => Math.max(most, length), 0);
  const run = Float64Array.from({ length: longest }, (_, at) => valueOf(last + 1 - longest + at));
  const values = allocateFloats(starts.at(-1)!);
  lengths.forEach((length, key) => values.set(run.subarray(longest - length), starts[key]));
  return values;
}
