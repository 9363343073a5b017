import { allocateFloats, allocateIntegers } from '../columns/allocate.js';
import type { Move, Routing } from './partition-kernels.js';
import type { Work } from './task.js';

/** So many rows of a block, with their states, fit in a core's own cache. */
const BLOCK_ROWS = 8192;
/** Writing to more places at once than this costs more than larger blocks do. */
const MOST_BLOCKS = 1024;
const CHUNK_ROWS = 1 << 17;

/** Blocks of neighbouring keys: block b holds the codes from `b << shift` on. */
export interface Blocking {
  readonly shift: number;
  readonly blockCount: number;
  readonly shared: boolean;
}

export function chooseBlocking(keyCount: number, rowCount: number, shared: boolean): Blocking {
  const wanted = Math.min(MOST_BLOCKS, Math.ceil((rowCount + 1) / BLOCK_ROWS));
  const shift = Math.max(0, Math.ceil(Math.log2(keyCount / wanted)));
  return { shift, blockCount: ((keyCount - 1) >> shift) + 1, shared };
}

export interface PartitionOptions {
  readonly codes: Int32Array;
  readonly floats: readonly Float64Array[];
  readonly integers?: readonly Int32Array[];
  readonly span?: Routing['span'];
}

export interface Partition {
  /** Block b is at `[starts[b], starts[b + 1])` of each moved array. Its rows keep their order. */
  readonly starts: Int32Array;
  /** The moved copy of `codes`, or of one of `floats` and `integers`. */
  moved<Values extends Float64Array | Int32Array>(source: Values): Values;
  /**
   * Puts columns in block order back in row order, where no row was dropped. It overwrites them:
   * each one takes the next one's result.
   */
  restore(columns: readonly Float64Array[]): Work<Float64Array[]>;
}

/** Brings the rows of each block together, so that all later work stays in cache. */
export function* partition(blocking: Blocking, options: PartitionOptions): Work<Partition> {
  const { shift, blockCount, shared } = blocking;
  const { codes, span } = options;
  const pieceCount = Math.ceil(codes.length / CHUNK_ROWS);
  const runStarts = allocateIntegers((pieceCount + 1) * blockCount, shared);
  const routing = { codes, shift, blockCount, chunkRows: CHUNK_ROWS, span, runStarts };
  yield { kernel: 'countRows', input: routing, pieceCount, shared };
  const starts = lengthsToStarts(runStarts, blockCount);
  const rowCount = starts[blockCount];
  const movesOf = <Values>(
    sources: readonly Values[],
    allocate: (length: number, shared: boolean) => Values,
  ): Move<Values>[] =>
    [...new Set(sources)].map((source) => ({ source, target: allocate(rowCount, shared) }));
  const floats = movesOf(options.floats, allocateFloats);
  const integers = movesOf([codes, ...(options.integers ?? [])], allocateIntegers);
  const origins = allocateIntegers(rowCount, shared);
  yield {
    kernel: 'scatterRows',
    input: { routing, origins, floats, integers },
    pieceCount,
    shared,
  };
  const moved = new Map([...floats, ...integers].map(({ source, target }) => [source, target]));
  return {
    starts,
    moved: (source) => moved.get(source) as typeof source,
    *restore(columns) {
      const targets = [allocateFloats(rowCount, shared), ...columns].slice(0, -1);
      for (const [index, source] of columns.entries()) {
        const input = { blockCount, runStarts, origins, source, target: targets[index] };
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
