import {
  allocateIntegers,
  copyIntegers,
  risingIntegers,
  roomForFloats,
  roomForIntegers,
} from '../columns/allocate.js';
import { BATCH_ROWS } from '../columns/batches.js';
import { loop } from '../loops/call-loop.js';
import { withPool } from '../loops/pool.js';
import { gatherFloats } from '../reduce/gather.js';
import type { Kernel } from './blocked-rows.js';

type Integers = [
  places: Int32Array,
  groups: Int32Array,
  cursors: Int32Array,
  rows: Int32Array,
  codes: Int32Array,
];

const deal = loop<[codes: Int32Array, count: number, bits: number, shift: number]>('deal', 1);
const keepRows = loop<[Int32Array, Int32Array, Float64Array | 0, ...number[]]>('keepRows', 1);
const placeRows = loop<[...Integers, Float64Array | 0, Int32Array | 0, ...number[]]>(
  'placeRows',
  3,
);

/** Writing to more places at once than this costs more than larger blocks do. */
export const MOST_BLOCKS = 1024;

/** A piece of each task is one chunk of consecutive rows. */
export const CHUNK_ROWS = 1 << 17;

/**
 * Where rows go. Each block is one bin, unless it is sliced. A chunk's rows of one bin form a run,
 * and a bin's runs lie side by side.
 */
export interface Routing {
  /** A row's block is its code without the low `shift` bits. Rows with the code −1 are dropped. */
  readonly codes: Int32Array;
  readonly shift: number;
  /** Where set, neighbouring codes are first dealt out among 2^dealt blocks. */
  readonly dealt?: number;
  readonly binCount: number;
  /** For each chunk and bin, where its run starts. */
  readonly runStarts: Int32Array;
  /** Keeps only rows with a time in `[from, to)`. */
  readonly span?: { readonly times: Float64Array; readonly from: number; readonly to: number };
  readonly slicing?: Slicing;
}

/**
 * Deals a block's rows into bins that are equal slices of the way from `from` to `to`, which may
 * fall. The outer ones are open, and the last one also takes NaN.
 */
export interface Slicing {
  readonly clock: Float64Array;
  readonly from: number;
  readonly to: number;
  /** Block b has the bins in `[firstBins[b], firstBins[b + 1])`. */
  readonly firstBins: Int32Array;
}

export interface Move<Values> {
  readonly source: Values;
  readonly target: Values;
}

/** The kept rows of a batch, from its own start, with their new places and their keys in their blocks. */
interface Placed extends Record<'rows' | 'places' | 'groups', Int32Array> {
  readonly first: number;
}

/** Gives each kept row of a chunk the next place of its bin, from `cursors` on. */
function placeChunk(
  { codes: allCodes, shift, dealt, span, slicing }: Routing,
  chunk: number,
  cursors: Int32Array,
  visit?: (batch: Placed) => void,
): void {
  const [rows, places, groups] = Array.from({ length: 3 }, () => roomForIntegers(BATCH_ROWS));
  const slices = slicing ? [slicing.from, 1 / (slicing.to - slicing.from)] : [0, 0];
  const placeBatch = (first: number, end: number): void => {
    const codes = copyIntegers(allCodes.subarray(first, end));
    if (dealt) deal(codes, codes.length, dealt, shift);
    const times = span?.times.subarray(first, end) ?? 0;
    const count = keepRows(rows, codes, times, codes.length, span?.from ?? 0, span?.to ?? 0);
    const clock = slicing?.clock.subarray(first, end) ?? 0;
    placeRows(
      places,
      groups,
      cursors,
      rows,
      codes,
      clock,
      slicing?.firstBins ?? 0,
      count,
      shift,
      ...slices,
    );
    visit?.({ first, rows, places: places.subarray(0, count), groups });
  };
  const end = Math.min(allCodes.length, (chunk + 1) * CHUNK_ROWS);
  for (let first = chunk * CHUNK_ROWS; first < end; first += BATCH_ROWS) {
    withPool(() => placeBatch(first, Math.min(end, first + BATCH_ROWS)));
  }
}

/** Leaves the length of each run where its start will be. */
export const countRows: Kernel<Routing> = (routing) => (chunk) => {
  const cursors = allocateIntegers(routing.binCount);
  placeChunk(routing, chunk, cursors);
  routing.runStarts.set(cursors, chunk * routing.binCount);
};

export interface Scatter {
  readonly routing: Routing;
  /** Receives each row's new place. It is given only where no row is dropped. */
  readonly places?: Int32Array;
  /** Receives each row's code without the bits that name its block. */
  readonly groups: Int32Array;
  readonly floats: readonly Move<Float64Array>[];
  readonly integers: readonly Move<Int32Array>[];
}

export const scatterRows: Kernel<Scatter> =
  ({ routing, places, groups, floats, integers }) =>
  (chunk) => {
    const { binCount, runStarts } = routing;
    const cursors = copyIntegers(runStarts.subarray(chunk * binCount, (chunk + 1) * binCount));
    const own = risingIntegers(BATCH_ROWS);
    placeChunk(routing, chunk, cursors, (batch) => {
      places?.set(batch.places, batch.first);
      scatterIntegers(batch.groups, own, groups, batch.places);
      for (const { source, target } of floats) {
        scatterFloats(source.subarray(batch.first), batch.rows, target, batch.places);
      }
      for (const { source, target } of integers) {
        scatterIntegers(source.subarray(batch.first), batch.rows, target, batch.places);
      }
    });
  };

// WebAssembly cannot reach shared arrays. Each kind has its own loop, which V8 compiles for it alone.

function scatterFloats(
  source: Float64Array,
  rows: Int32Array,
  target: Float64Array,
  places: Int32Array,
): void {
  for (let kept = 0; kept < places.length; kept++) target[places[kept]] = source[rows[kept]];
}

function scatterIntegers(
  source: Int32Array,
  rows: Int32Array,
  target: Int32Array,
  places: Int32Array,
): void {
  for (let kept = 0; kept < places.length; kept++) target[places[kept]] = source[rows[kept]];
}

export interface Restore extends Move<Float64Array> {
  readonly places: Int32Array;
}

/** Each piece is one column, which is put back in order where it is. */
export const restoreColumns: Kernel<{ places: Int32Array; columns: readonly Float64Array[] }> =
  ({ places, columns }) =>
  (piece) => {
    const copy = roomForFloats(places.length);
    copy.set(columns[piece]);
    columns[piece].set(gatherFloats(copy, places));
  };

export const restoreRows: Kernel<Restore> =
  ({ source, target, places }) =>
  (chunk) => {
    const first = chunk * CHUNK_ROWS;
    gatherRows(source, places, target, first, Math.min(places.length, first + CHUNK_ROWS));
  };

function gatherRows(
  source: Float64Array,
  places: Int32Array,
  target: Float64Array,
  first: number,
  end: number,
): void {
  for (let row = first; row < end; row++) target[row] = source[places[row]];
}
