import type { Kernel } from './task.js';

const BATCH_ROWS = 1 << 14;

/** Which block each row goes to. A piece of a task is one chunk of consecutive rows. */
export interface Routing {
  /** A row's block is its code without the low `shift` bits. Rows with the code −1 are dropped. */
  readonly codes: Int32Array;
  readonly shift: number;
  readonly blockCount: number;
  readonly chunkRows: number;
  /** Keeps only rows with a time in `[from, to)`. */
  readonly span?: { readonly times: Float64Array; readonly from: number; readonly to: number };
  /** For each chunk and block: first the number of rows, and later where they go. */
  readonly cursors: Int32Array;
}

export interface Move<Values> {
  readonly source: Values;
  readonly target: Values;
}

/** Calls `visit` with each batch of a chunk's kept rows. */
function forEachBatch(
  { codes, chunkRows, span }: Routing,
  chunk: number,
  rows: Int32Array,
  visit: (count: number) => void,
): void {
  const end = Math.min(codes.length, (chunk + 1) * chunkRows);
  for (let first = chunk * chunkRows; first < end; first += BATCH_ROWS) {
    visit(keepRows(codes, span, first, Math.min(end, first + BATCH_ROWS), rows));
  }
}

/** Writing every row and advancing only past kept ones avoids a branch that cannot be predicted. */
function keepRows(
  codes: Int32Array,
  span: Routing['span'],
  first: number,
  end: number,
  rows: Int32Array,
): number {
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
    rows[count] = row;
    count += +(codes[row] >= 0) & +(times[row] >= from) & +(times[row] < to);
  }
  return count;
}

/** Gives each row the next position of its block. */
function placeRows(
  { codes, shift }: Routing,
  cursors: Int32Array,
  rows: Int32Array,
  count: number,
  places: Int32Array,
): void {
  for (let index = 0; index < count; index++) {
    places[index] = cursors[codes[rows[index]] >> shift]++;
  }
}

function cursorsOf({ cursors, blockCount }: Routing, chunk: number): Int32Array {
  return cursors.subarray(chunk * blockCount, (chunk + 1) * blockCount);
}

export const countRows: Kernel<Routing> = (routing) => {
  const rows = new Int32Array(Math.min(BATCH_ROWS, routing.codes.length));
  return (chunk) => {
    const counts = cursorsOf(routing, chunk);
    forEachBatch(routing, chunk, rows, (count) => placeRows(routing, counts, rows, count, rows));
  };
};

export interface Scatter {
  readonly routing: Routing;
  readonly floats: readonly Move<Float64Array>[];
  readonly integers: readonly Move<Int32Array>[];
  /** Receives each row's new position. */
  readonly positions?: Int32Array;
}

export const scatterRows: Kernel<Scatter> = ({ routing, floats, integers, positions }) => {
  const rows = new Int32Array(Math.min(BATCH_ROWS, routing.codes.length));
  const places = new Int32Array(rows.length);
  return (chunk) => {
    const cursors = cursorsOf(routing, chunk);
    forEachBatch(routing, chunk, rows, (count) => {
      placeRows(routing, cursors, rows, count, places);
      for (const move of floats) moveFloats(move, rows, places, count);
      for (const move of integers) moveIntegers(move, rows, places, count);
      if (!positions) return;
      for (let index = 0; index < count; index++) positions[rows[index]] = places[index];
    });
  };
};

// The same loop twice, so that each is compiled for one kind of array.
function moveFloats(
  { source, target }: Move<Float64Array>,
  rows: Int32Array,
  places: Int32Array,
  count: number,
): void {
  for (let index = 0; index < count; index++) target[places[index]] = source[rows[index]];
}

function moveIntegers(
  { source, target }: Move<Int32Array>,
  rows: Int32Array,
  places: Int32Array,
  count: number,
): void {
  for (let index = 0; index < count; index++) target[places[index]] = source[rows[index]];
}

export interface Restore extends Move<Float64Array> {
  readonly positions: Int32Array;
  readonly chunkRows: number;
}

export const restoreRows: Kernel<Restore> = (restore) => (chunk) => restoreChunk(restore, chunk);

function restoreChunk({ source, target, positions, chunkRows }: Restore, chunk: number): void {
  const end = Math.min(positions.length, (chunk + 1) * chunkRows);
  for (let row = chunk * chunkRows; row < end; row++) target[row] = source[positions[row]];
}
