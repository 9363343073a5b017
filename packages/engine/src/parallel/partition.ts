import { allocateFloats, allocateIntegers } from '../columns/allocate.js';
import { BLOCK_ROWS } from '../sizes.js';
import { CHUNK_ROWS, MOST_BLOCKS } from './partition-kernels.js';
import type { Move, Routing } from './partition-kernels.js';
import { LEAST_PARALLEL_ROWS } from './task.js';
import type { Work } from './task.js';

const WIDE_COLUMNS = 128;

/** Blocks of neighbouring keys: block b holds the codes from `b << shift` on. */
export interface Blocking {
  readonly shift: number;
  readonly blockCount: number;
  readonly shared: boolean;
}

/** Each block pays a little for each result column, so wide results get blocks up to four times as large. */
export function chooseBlocking(keyCount: number, rowCount: number, columnCount: number): Blocking {
  const shared = rowCount >= LEAST_PARALLEL_ROWS;
  const blockRows = BLOCK_ROWS * Math.min(4, Math.max(1, columnCount / WIDE_COLUMNS));
  const wanted = Math.min(MOST_BLOCKS, Math.ceil((rowCount + 1) / blockRows));
  const shift = Math.max(0, Math.ceil(Math.log2(keyCount / wanted)));
  return { shift, blockCount: ((keyCount - 1) >> shift) + 1, shared };
}

export interface PartitionOptions {
  readonly codes: Int32Array;
  readonly floats: readonly Float64Array[];
  readonly integers?: readonly Int32Array[];
  readonly span?: Routing['span'];
  /** Whether `restore` will be called. No row may be dropped then. */
  readonly isRestored?: boolean;
}

export interface BlockedRows {
  /** Block b is at `[starts[b], starts[b + 1])`. */
  readonly starts: Int32Array;
  /** Each row's key among its block's own. */
  readonly groups: Int32Array;
}

export interface Partition {
  /** The rows of a block keep their order. */
  readonly rows: BlockedRows;
  /** The moved copy of one of `floats` and `integers`. */
  moved<Values extends Float64Array | Int32Array>(source: Values): Values;
  /**
   * Puts columns in block order back in row order. It overwrites them: each one takes the next
   * one's result.
   */
  restore(columns: readonly Float64Array[]): Work<Float64Array[]>;
}

/** Brings the rows of each block together, so that all later work stays in cache. */
export function* partition(blocking: Blocking, options: PartitionOptions): Work<Partition> {
  const { shift, blockCount, shared } = blocking;
  const { codes, span } = options;
  const pieceCount = Math.ceil(codes.length / CHUNK_ROWS);
  const runStarts = allocateIntegers(pieceCount * blockCount, shared);
  const routing = { codes, shift, blockCount, span, runStarts };
  yield { kernel: 'countRows', input: routing, pieceCount, shared };
  const starts = lengthsToStarts(runStarts, blockCount);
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
    rows: { starts, groups },
    moved: (source) => moved.get(source) as typeof source,
    *restore(columns) {
      const targets = [allocateFloats(rowCount, shared), ...columns].slice(0, -1);
      for (const [index, source] of columns.entries()) {
        const input = { places: places!, source, target: targets[index] };
        yield { kernel: 'restoreRows', input, pieceCount, shared };
      }
      return targets;
    },
  };
}

/** Turns the lengths of runs into their starts, and gives the blocks' starts. */
function lengthsToStarts(runs: Int32Array, blockCount: number): Int32Array {
  const starts = new Int32Array(blockCount + 1);
  let next = 0;
  for (let block = 0; block < blockCount; block++) {
    for (let run = block; run < runs.length; run += blockCount) {
      const length = runs[run];
      runs[run] = next;
      next += length;
    }
    starts[block + 1] = next;
  }
  return starts;
}
