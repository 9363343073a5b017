import { countedValue, isAllHistory } from '@featureloom/core/internal';
import type { AggregateNode, Measure } from '@featureloom/core/internal';
import { allocateFloats, risingIntegers } from '../columns/allocate.js';
import { floatsOf } from '../columns/build.js';
import { NumberColumn, type Column, type NumberType } from '../columns/column.js';
import { takeFloats } from '../columns/take.js';
import type { KernelContext } from '../context.js';
import { evaluate } from '../expression/evaluate.js';
import { sortByValue } from '../keys/sort-by-value.js';
import type { Relation } from '../tables/relation.js';

interface Sorted {
  readonly rows: Int32Array;
  readonly times: Float64Array;
}

/**
 * The measures, if all count or sum the floats of every earlier event, whatever its key, as the prior
 * of a target encoding does. Without keys there are no blocks, and one running total is far quicker.
 */
export function totalsOfAllEarlier(
  { by, time, knownAt, cutoff }: AggregateNode,
  measures: readonly Measure[],
  { events, cutoffs }: { readonly events: Relation; readonly cutoffs?: Relation },
  context: KernelContext,
): Column[] | undefined {
  if (by.length > 0 || knownAt || cutoff.kind !== 'table') return undefined;
  if (measures.length === 0 || !measures.every(isRunningTotal)) return undefined;
  const eventTimes = floatsOf(evaluate(time!, events, context));
  const askedTimes = floatsOf(evaluate(cutoff.time, cutoffs!, context));
  const seen = sorted(eventTimes);
  const asked = askedTimes === eventTimes ? seen : sorted(askedTimes);
  const ends = countEarlier(seen.times, asked, cutoff.inclusive);
  const inOrder = new Map<string, Float64Array>();
  return measures.map((measure) => {
    const value = countedValue(measure);
    const key = JSON.stringify(value);
    if (!inOrder.has(key))
      inOrder.set(key, takeFloats(floatsOf(evaluate(value, events, context)), seen.rows));
    const totals = runningTotals(inOrder.get(key)!, measure.agg === 'count');
    return new NumberColumn(measure.type as NumberType, takeFloats(totals, ends));
  });
}

function isRunningTotal({ agg, of, window, categories }: Measure): boolean {
  const isTotal = (agg === 'count' || agg === 'sum') && of.type === 'float';
  return isTotal && isAllHistory(window) && categories.length === 0;
}

/** Null times come last. */
function sorted(times: Float64Array): Sorted {
  const rows = sortByValue(times, risingIntegers(times.length));
  return { rows, times: takeFloats(times, rows) };
}

/** For each row that asks, the number of events before its time. A null time has none. */
function countEarlier(times: Float64Array, asked: Sorted, inclusive: boolean): Int32Array {
  const ends = new Int32Array(asked.rows.length);
  for (let index = 0, end = 0; index < ends.length; index++) {
    const cutoff = asked.times[index];
    if (cutoff !== cutoff) break;
    while (end < times.length && (inclusive ? times[end] <= cutoff : times[end] < cutoff)) end++;
    ends[asked.rows[index]] = end;
  }
  return ends;
}

/** The total of the first n values, at n. */
function runningTotals(values: Float64Array, isCount: boolean): Float64Array {
  const totals = allocateFloats(values.length + 1);
  for (let index = 0, total = 0; index < values.length; index++) {
    if (values[index] === values[index]) total += isCount ? 1 : values[index];
    totals[index + 1] = total;
  }
  return totals;
}
