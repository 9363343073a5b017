import { MICROS_PER_DAY } from '@featureloom/core/internal';
import type { Measure, TimeWindow, TimeZone } from '@featureloom/core/internal';
import { allocateFloats, allocateIntegers } from '../columns/allocate.js';
import type { Column } from '../columns/column.js';
import { extentOf } from '../columns/extent.js';
import type { KernelContext } from '../context.js';
import { firstAtLeast } from '../keys/key-codes.js';
import type { Work } from '../parallel/kernels.js';
import type { Routing } from '../parallel/partition-kernels.js';
import { chooseBlocking, partition, type Blocking, type Partition } from '../parallel/partition.js';
import { Inputs, type PreparedInput } from '../reduce/inputs.js';
import { isMergeable, isPortable, type Output } from '../reduce/output.js';
import type { Relation } from '../tables/relation.js';
import { resolveBounds } from './bounds.js';
import type { AggregateJob, Split } from './job.js';
import type { EventTimes, Queries } from './queries.js';
import { splitsOf } from './splits.js';

/** Across a month's end or a change of clocks, an edge moves back by less than this. */
const LONGEST_STEP_BACK = 4 * MICROS_PER_DAY;

export interface MeasureRequest {
  readonly measures: readonly Measure[];
  readonly events: Relation;
  readonly times: EventTimes;
  readonly queries: Queries;
  readonly inclusive: boolean;
}

/** A column for each measure, except for sums of integers that pass 2^53. */
export function* computeMeasures(
  request: MeasureRequest,
  context: KernelContext,
): Work<(Column | undefined)[]> {
  const { measures, events, times, queries, inclusive } = request;
  const rowCount = queries.codes.length;
  const areEvents =
    queries.codes === queries.eventKeys.codes && queries.cutoffs === times.time && !times.knownAt;
  const load = events.rowCount + rowCount;
  const blocking = chooseBlocking(queries.eventKeys.count, load, measures.length, queries.isSorted);
  const { shift, blockCount, shared } = blocking;
  const inputs = new Inputs(events, context);
  const time = inputs.add(times.time ?? NaN);
  // With one cutoff, leaving out the events that it does not know is all that `knownAt` needs.
  const knownAt =
    typeof queries.cutoffs !== 'number' && times.knownAt ? inputs.add(times.knownAt) : undefined;
  const { windows, windowOf } = distinctWindows(measures);
  const prepared = measures.map((measure) => inputs.prepare(measure, measure.name, rowCount));
  const outputs = prepared.map(({ output }, index) =>
    outputOf(output, time, windowOf[index], allocateFloats(rowCount, shared)),
  );
  const categories = measures.map((measure) => measure.categories);

  const splits = splitsOf(inputs.shareRowCounts(outputs), categories, events, context.zone);
  const read = { inputs, splits, windows, areEvents };
  const { parts: own, ...seen } = yield* blockEvents(request, blocking, read, context.zone);
  const { parts, ...asked } = areEvents
    ? { queries: 'events' as const, cutoffs: own.moved(times.time), parts: own }
    : yield* blockQueries(queries, blocking);
  const timeZone = context.zone.name;
  const input = { ...seen, ...asked, shift, time, knownAt, inclusive, timeZone, windows };
  yield {
    kernel: 'aggregateBlocks',
    input,
    pieceCount: blockCount,
    shared: shared && outputs.every(isPortable),
  };
  const targets = outputs.map(({ target }) => target);
  const results = parts ? yield* parts.restore(targets) : targets;
  return prepared.map(({ toColumn }, index) => toColumn(results[index]));
}

/** Spreading would be slow here, where a table may have many thousands. */
function outputOf(
  { aggregate, values, other, settings, kept, name }: PreparedInput['output'],
  time: number,
  window: number,
  target: Float64Array,
): Output {
  return {
    aggregate,
    values,
    other,
    settings,
    kept,
    name,
    times: time,
    clock: time,
    window,
    minRows: 0,
    target,
  };
}

function distinctWindows(measures: readonly Measure[]): {
  windows: TimeWindow[];
  windowOf: number[];
} {
  const windows: TimeWindow[] = [];
  const indexes = new Map<string, number>();
  const windowOf = measures.map(({ window }) => {
    const key = JSON.stringify(window);
    if (!indexes.has(key)) indexes.set(key, windows.push(window) - 1);
    return indexes.get(key)!;
  });
  return { windows, windowOf };
}

function* blockQueries(
  { codes, cutoffs, days, isSorted }: Queries,
  blocking: Blocking,
): Work<Pick<AggregateJob, 'queries' | 'cutoffs' | 'days'> & { parts?: Partition }> {
  if (isSorted || typeof cutoffs === 'number') {
    const starts = Int32Array.from({ length: blocking.blockCount + 1 }, (_, block) =>
      firstAtLeast(codes, block * 2 ** blocking.shift, 0, codes.length),
    );
    const mask = (1 << blocking.shift) - 1;
    const groups = allocateIntegers(codes.length);
    for (let row = 0; row < codes.length; row++) groups[row] = codes[row] & mask;
    return { queries: { starts, groups }, cutoffs, days };
  }
  const parts = yield* partition(blocking, { codes, floats: [cutoffs], isRestored: true });
  return { queries: parts.rows, cutoffs: parts.moved(cutoffs), parts };
}

interface EventReading {
  readonly inputs: Inputs;
  readonly splits: readonly Split[];
  readonly windows: readonly TimeWindow[];
  /** Whether each event is also a query at its own time, so that one partition and sort serve both. */
  readonly areEvents: boolean;
}

function* blockEvents(
  { times, queries, inclusive }: MeasureRequest,
  blocking: Blocking,
  { inputs, splits, windows, areEvents }: EventReading,
  zone: TimeZone,
): Work<Pick<AggregateJob, 'events' | 'inputs' | 'splits'> & { parts: Partition }> {
  const extremes = extremeCutoffs(queries);
  const { codes: allCodes } = queries.eventKeys;
  const codes = times.knownAt
    ? hideUnknown(allCodes, times.knownAt, extremes[1] + +inclusive)
    : allCodes;
  const hasCutoff = !Number.isNaN(queries.cutoffs);
  const outputs = splits.flatMap(({ slots }) => slots.flat());
  const maySort = typeof queries.cutoffs !== 'number' || !outputs.every(isMergeable);
  const parts = yield* partition(blocking, {
    order: hasCutoff && maySort ? { clock: times.time!, descending: false } : undefined,
    codes,
    floats: inputs.arrays,
    integers: splits.flatMap(({ slotting }) => slotting?.codes ?? []),
    isRestored: areEvents,
    span:
      hasCutoff && !areEvents
        ? { times: times.time!, ...spanOf(windows, extremes, zone, queries) }
        : undefined,
  });
  return {
    parts,
    events: parts.rows,
    inputs: inputs.inBlockOrder(parts),
    splits: splits.map(({ slotting, slots }) => ({
      slotting: slotting && { ...slotting, codes: parts.moved(slotting.codes) },
      slots,
    })),
  };
}

/** The earliest and the latest cutoff. */
function extremeCutoffs({ cutoffs }: Queries): Float64Array {
  if (typeof cutoffs === 'number') return Float64Array.of(cutoffs, cutoffs);
  const { least, most } = extentOf(cutoffs);
  return least <= most ? Float64Array.of(least, most) : new Float64Array(2);
}

/** The times that some window may hold. For one cutoff, these are exactly the outermost edges. */
function spanOf(
  windows: readonly TimeWindow[],
  extremes: Float64Array,
  zone: TimeZone,
  { cutoffs, days }: Queries,
): Omit<NonNullable<Routing['span']>, 'times'> {
  const margin = typeof cutoffs === 'number' ? 0 : LONGEST_STEP_BACK;
  const day = typeof days === 'number' ? days : undefined;
  const starts = windows.map(({ start }) => resolveBounds(start, extremes, zone, false, day)[0]);
  const ends = windows.map(({ end }) => resolveBounds(end, extremes, zone, false, day)[1]);
  return { from: Math.min(...starts) - margin, to: Math.max(...ends) + margin };
}

function hideUnknown(codes: Int32Array, knownAt: Float64Array, limit: number): Int32Array {
  const kept = allocateIntegers(codes.length);
  for (let row = 0; row < codes.length; row++) kept[row] = knownAt[row] < limit ? codes[row] : -1;
  return kept;
}
