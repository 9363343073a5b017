import { BATCH_ROWS } from '../columns/batches.js';
import type { Kernel } from './blocked-rows.js';

const batchCodes = new Int32Array(BATCH_ROWS);
const batchFloats = new Float64Array(BATCH_ROWS);
/** The kept rows of the batch, and where each one goes. */
const keptRows = new Int32Array(BATCH_ROWS);
const keptPlaces = new Int32Array(BATCH_ROWS);

/** Writing to more places at once than this costs more than larger blocks do. */
export const MOST_BLOCKS = 1024;
/** Slicing can add as many places again. */
const cursors = new Int32Array(2 * MOST_BLOCKS);
const firstBins = new Int32Array(MOST_BLOCKS + 1);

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

function forEachBatch(
  rowCount: number,
  chunk: number,
  visit: (first: number, end: number) => void,
): void {
  const end = Math.min(rowCount, (chunk + 1) * CHUNK_ROWS);
  for (let first = chunk * CHUNK_ROWS; first < end; first += BATCH_ROWS) {
    visit(first, Math.min(end, first + BATCH_ROWS));
  }
}

/** Fills `batchCodes` and `keptRows`, and gives the number of kept rows. */
function keepRows({ codes, shift, dealt, span }: Routing, first: number, end: number): number {
  batchCodes.set(codes.subarray(first, end));
  if (dealt) deal(end - first, dealt, shift);
  if (!span) return keepCoded(end - first);
  batchFloats.set(span.times.subarray(first, end));
  return keepWithin(end - first, span.from, span.to);
}

/** Moves the low bits to the top, stirred with the rest so that round ids spread too. −1 stays negative. */
function deal(rowCount: number, bits: number, shift: number): void {
  const mask = (1 << bits) - 1;
  for (let row = 0; row < rowCount; row++) {
    const code = batchCodes[row];
    const group = code >> bits;
    batchCodes[row] = (((code + group) & mask) << shift) | group;
  }
}

/** Writing every row and advancing only past kept ones avoids a branch that cannot be predicted. */
function keepCoded(rowCount: number): number {
  let count = 0;
  for (let row = 0; row < rowCount; row++) {
    keptRows[count] = row;
    count += +(batchCodes[row] >= 0);
  }
  return count;
}

function keepWithin(rowCount: number, from: number, to: number): number {
  let count = 0;
  for (let row = 0; row < rowCount; row++) {
    const time = batchFloats[row];
    keptRows[count] = row;
    count += +(batchCodes[row] >= 0) & +(time >= from) & +(time < to);
  }
  return count;
}

/** Gives each kept row of a batch the next place of its bin, and gives their number. */
function placeRows(routing: Routing, first: number, end: number): number {
  const { shift, slicing } = routing;
  const count = keepRows(routing, first, end);
  if (slicing) {
    batchFloats.set(slicing.clock.subarray(first, end));
    firstBins.set(slicing.firstBins);
    placeInSlices(count, shift, slicing.from, 1 / (slicing.to - slicing.from));
  } else placeInBlocks(count, shift);
  return count;
}

function placeInSlices(count: number, shift: number, from: number, scale: number): void {
  for (let kept = 0; kept < count; kept++) {
    const block = batchCodes[keptRows[kept]] >> shift;
    const binCount = firstBins[block + 1] - firstBins[block];
    const share = (batchFloats[keptRows[kept]] - from) * scale;
    const place = share * binCount;
    const slice = place < 0 ? 0 : place < binCount ? place | 0 : binCount - 1;
    keptPlaces[kept] = cursors[firstBins[block] + slice]++;
  }
}

function placeInBlocks(count: number, shift: number): void {
  for (let kept = 0; kept < count; kept++) {
    keptPlaces[kept] = cursors[batchCodes[keptRows[kept]] >> shift]++;
  }
}

/** Leaves the length of each run where its start will be. */
export const countRows: Kernel<Routing> = (routing) => (chunk) => {
  const { codes, binCount, runStarts } = routing;
  cursors.fill(0, 0, binCount);
  forEachBatch(codes.length, chunk, (first, end) => placeRows(routing, first, end));
  runStarts.set(cursors.subarray(0, binCount), chunk * binCount);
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
    const { codes, shift, binCount, runStarts } = routing;
    cursors.set(runStarts.subarray(chunk * binCount, (chunk + 1) * binCount));
    forEachBatch(codes.length, chunk, (first, end) => {
      const count = placeRows(routing, first, end);
      places?.set(keptPlaces.subarray(0, count), first);
      scatterIntegers(count, groups, (1 << shift) - 1);
      for (const { source, target } of floats) {
        batchFloats.set(source.subarray(first, end));
        scatterFloats(count, target);
      }
      // The codes have served, so their batch carries the other integers.
      for (const { source, target } of integers) {
        batchCodes.set(source.subarray(first, end));
        scatterIntegers(count, target, -1);
      }
    });
  };

function scatterFloats(count: number, target: Float64Array): void {
  for (let kept = 0; kept < count; kept++) target[keptPlaces[kept]] = batchFloats[keptRows[kept]];
}

function scatterIntegers(count: number, target: Int32Array, mask: number): void {
  for (let kept = 0; kept < count; kept++) {
    target[keptPlaces[kept]] = batchCodes[keptRows[kept]] & mask;
  }
}

export interface Restore extends Move<Float64Array> {
  readonly places: Int32Array;
}

export const restoreRows: Kernel<Restore> =
  ({ source, target, places }) =>
  (chunk) =>
    forEachBatch(places.length, chunk, (first, end) =>
      gatherRows(source, places, target, first, end),
    );

function gatherRows(
  source: Float64Array,
  places: Int32Array,
  target: Float64Array,
  first: number,
  end: number,
): void {
  for (let row = first; row < end; row++) target[row] = source[places[row]];
}
