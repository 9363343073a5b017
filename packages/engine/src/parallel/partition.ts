import { allocateFloats, allocateIntegers } from '../columns/allocate.js';
import { BLOCK_ROWS, LEAST_PARALLEL_ROWS, MOST_RESTORED_WHOLE } from '../sizes.js';
import type { BlockedRows } from './blocked-rows.js';
import type { Work } from './kernels.js';
import { CHUNK_ROWS, MOST_BLOCKS } from './partition-kernels.js';
import type { Move, Routing, Slicing } from './partition-kernels.js';
import { sliceLargeBlocks, type Order } from './slicing.js';

const WIDE_COLUMNS = 128;

/** How keys are dealt into blocks, each of which has `1 << shift` of them. */
export interface Blocking {
  readonly shift: number;
  readonly blockCount: number;
  /** If so, block b holds the codes from `b << shift` on. */
  readonly keepsOrder: boolean;
  readonly shared: boolean;
}

/**
 * Each block pays a little for each result column, so wide results get blocks up to four times as
 * large. Busy keys tend to be neighbours, and are parted unless the result needs the keys' order.
 */
export function chooseBlocking(
  keyCount: number,
  rowCount: number,
  columnCount: number,
  keepsOrder = false,
): Blocking {
  const shared = rowCount >= LEAST_PARALLEL_ROWS;
  const blockRows = BLOCK_ROWS * Math.min(4, Math.max(1, columnCount / WIDE_COLUMNS));
  const wanted = Math.min(MOST_BLOCKS, Math.ceil((rowCount + 1) / blockRows));
  if (!keepsOrder) {
    const blockCount = 2 ** Math.floor(Math.log2(Math.min(wanted, keyCount)));
    return { shift: Math.ceil(Math.log2(keyCount / blockCount)), blockCount, keepsOrder, shared };
  }
  const shift = Math.max(0, Math.ceil(Math.log2(keyCount / wanted)));
  return { shift, blockCount: ((keyCount - 1) >> shift) + 1, keepsOrder, shared };
}

export interface BlockingOptions {
  readonly codes: Int32Array;
  readonly floats: readonly Float64Array[];
  readonly integers?: readonly Int32Array[];
  readonly span?: Routing['span'];
  /** How the blocks will be sorted. Large ones are then put roughly in that order. */
  readonly order?: Order;
  /** Whether `restore` will be called. No row may be dropped then. */
  readonly isRestored?: boolean;
}

export interface Partition {
  /** The rows of a block, or of each of its slices, keep their order. */
  readonly rows: BlockedRows;
  /** The moved copy of one of `floats` and `integers`. */
  moved<Values extends Float64Array | Int32Array>(source: Values): Values;
  /**
   * Puts columns in block order back in row order. It overwrites them.
   */
  restore(columns: readonly Float64Array[]): Work<Float64Array[]>;
}

/** Brings the rows of each block together, so that all later work stays in cache. */
export function* partition(blocking: Blocking, options: BlockingOptions): Work<Partition> {
  const { blockCount, shared } = blocking;
  const pieceCount = Math.ceil(options.codes.length / CHUNK_ROWS);
  const { routing: whole, starts } = yield* route(blocking, options);
  const slicing = options.order && sliceLargeBlocks(starts, options.order);
  const sliced = slicing && (yield* route(blocking, options, slicing));
  const routing = sliced?.routing ?? whole;
  const slices = sliced && { firsts: slicing.firstBins, starts: sliced.starts };
  const rowCount = starts[blockCount];
  const movesOf = <Values>(
    sources: readonly Values[],
    allocate: (length: number, shared: boolean) => Values,
  ): Move<Values>[] =>
    [...new Set(sources)].map((source) => ({ source, target: allocate(rowCount, shared) }));
  const floats = movesOf(options.floats, allocateFloats);
  const integers = movesOf(options.integers ?? [], allocateIntegers);
  const groups = allocateIntegers(rowCount, shared);
  const places = options.isRestored ? allocateIntegers(rowCount, shared) : undefined;
  yield {
    kernel: 'scatterRows',
    input: { routing, places, groups, floats, integers },
    pieceCount,
    shared,
  };
  const moved = new Map([...floats, ...integers].map(({ source, target }) => [source, target]));
  return {
    rows: { starts, groups, slices },
    moved: (source) => moved.get(source) as typeof source,
    *restore(columns) {
      if (rowCount <= MOST_RESTORED_WHOLE) {
        const input = { places: places!, columns };
        yield { kernel: 'restoreColumns', input, pieceCount: columns.length, shared };
        return [...columns];
      }
      // Each column takes the next one's result, and a moved copy, which has served, the first one's.
      const spare = floats.at(0)?.target ?? allocateFloats(rowCount, shared);
      const targets = [spare, ...columns].slice(0, -1);
      for (const [index, source] of columns.entries()) {
        const input = { places: places!, source, target: targets[index] };
        yield { kernel: 'restoreRows', input, pieceCount, shared };
      }
      return targets;
    },
  };
}

/** Counts the rows of each run, and gives the bins' starts. */
function* route(
  { shift, blockCount, keepsOrder, shared }: Blocking,
  { codes, span }: BlockingOptions,
  slicing?: Slicing,
): Work<{ routing: Routing; starts: Int32Array }> {
  const pieceCount = Math.ceil(codes.length / CHUNK_ROWS);
  const binCount = slicing?.firstBins[blockCount] ?? blockCount;
  const runStarts = allocateIntegers(pieceCount * binCount, shared);
  const dealt = keepsOrder ? undefined : Math.log2(blockCount);
  const routing = { codes, shift, dealt, binCount, span, slicing, runStarts };
  yield { kernel: 'countRows', input: routing, pieceCount, shared };
  return { routing, starts: lengthsToStarts(runStarts, binCount) };
}

/** Turns the lengths of runs into their starts, and gives the bins' starts. */
function lengthsToStarts(runs: Int32Array, binCount: number): Int32Array {
  const starts = new Int32Array(binCount + 1);
  let next = 0;
  for (let bin = 0; bin < binCount; bin++) {
    for (let run = bin; run < runs.length; run += binCount) {
      const length = runs[run];
      runs[run] = next;
      next += length;
    }
    starts[bin + 1] = next;
  }
  return starts;
}
