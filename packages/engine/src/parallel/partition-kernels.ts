import type { Kernel } from './task.js';

const BATCH_ROWS = 1 << 12;

/**
 * Where rows go. A piece of each task is one chunk of consecutive rows, small enough to stay in
 * cache; its rows of one block form a run, and a block's runs lie side by side.
 */
export interface Runs {
  readonly blockCount: number;
  /** For each chunk and block, where its run starts. One more chunk holds the blocks' ends. */
  readonly runStarts: Int32Array;
}

export interface Routing extends Runs {
  /** A row's block is its code without the low `shift` bits. Rows with the code −1 are dropped. */
  readonly codes: Int32Array;
  readonly shift: number;
  readonly chunkRows: number;
  /** Keeps only rows with a time in `[from, to)`. */
  readonly span?: { readonly times: Float64Array; readonly from: number; readonly to: number };
}

export interface Move<Values> {
  readonly source: Values;
  readonly target: Values;
}

/** Calls `visit` with each batch of a chunk's kept rows. */
function forEachBatch(
  routing: Routing,
  chunk: number,
  visit: (rows: Int32Array, count: number) => void,
): void {
  const { codes, chunkRows } = routing;
  const rows = new Int32Array(Math.min(BATCH_ROWS, codes.length));
  const end = Math.min(codes.length, (chunk + 1) * chunkRows);
  for (let first = chunk * chunkRows; first < end; first += BATCH_ROWS) {
    visit(rows, keepRows(routing, first, Math.min(end, first + BATCH_ROWS), rows));
  }
}

/** Writing every row and advancing only past kept ones avoids a branch that cannot be predicted. */
function keepRows({ codes, span }: Routing, first: number, end: number, rows: Int32Array): number {
  let count = 0;
  if (!span) {
    for (let row = first; row < end; row++) {
      rows[count] = row;
      count += +(codes[row] >= 0);
    }
    return count;
  }
  const { times, from, to } = span;
  for (let row = first; row < end; row++) {
    const time = times[row];
    rows[count] = row;
    count += +(codes[row] >= 0) & +(time >= from) & +(time < to);
  }
  return count;
}

function runsOf({ runStarts, blockCount }: Runs, chunk: number): Int32Array {
  return runStarts.subarray(chunk * blockCount, (chunk + 1) * blockCount);
}

/** Leaves the length of each run where its start will be. */
export const countRows: Kernel<Routing> = (routing) => (chunk) => {
  const lengths = runsOf(routing, chunk);
  forEachBatch(routing, chunk, (rows, count) => countBatch(routing, rows, count, lengths));
};

function countBatch(
  { codes, shift }: Routing,
  rows: Int32Array,
  count: number,
  lengths: Int32Array,
): void {
  for (let index = 0; index < count; index++) lengths[codes[rows[index]] >> shift]++;
}

export interface Scatter {
  readonly routing: Routing;
  /** Receives the row that each new position holds. */
  readonly origins: Int32Array;
  readonly floats: readonly Move<Float64Array>[];
  readonly integers: readonly Move<Int32Array>[];
}

export const scatterRows: Kernel<Scatter> =
  ({ routing, origins, floats, integers }) =>
  (chunk) => {
    const starts = runsOf(routing, chunk);
    const ends = starts.slice();
    forEachBatch(routing, chunk, (rows, count) => placeBatch(routing, rows, count, ends, origins));
    for (const move of floats) moveFloats(move, origins, starts, ends);
    for (const move of integers) moveIntegers(move, origins, starts, ends);
  };

function placeBatch(
  { codes, shift }: Routing,
  rows: Int32Array,
  count: number,
  cursors: Int32Array,
  origins: Int32Array,
): void {
  for (let index = 0; index < count; index++) {
    const row = rows[index];
    origins[cursors[codes[row] >> shift]++] = row;
  }
}

// The same loop twice, so that each is compiled for one kind of array.
function moveFloats(
  { source, target }: Move<Float64Array>,
  origins: Int32Array,
  starts: Int32Array,
  ends: Int32Array,
): void {
  for (let block = 0; block < starts.length; block++) {
    const end = ends[block];
    for (let place = starts[block]; place < end; place++) target[place] = source[origins[place]];
  }
}

function moveIntegers(
  { source, target }: Move<Int32Array>,
  origins: Int32Array,
  starts: Int32Array,
  ends: Int32Array,
): void {
  for (let block = 0; block < starts.length; block++) {
    const end = ends[block];
    for (let place = starts[block]; place < end; place++) target[place] = source[origins[place]];
  }
}

export interface Restore extends Runs, Move<Float64Array> {
  readonly origins: Int32Array;
}

export const restoreRows: Kernel<Restore> = (restore) => (chunk) =>
  restoreChunk(restore, runsOf(restore, chunk), runsOf(restore, chunk + 1));

function restoreChunk(
  { source, target, origins }: Restore,
  starts: Int32Array,
  ends: Int32Array,
): void {
  for (let block = 0; block < starts.length; block++) {
    const end = ends[block];
    for (let place = starts[block]; place < end; place++) target[origins[place]] = source[place];
  }
}
