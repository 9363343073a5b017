import { allocateFloats, allocateIntegers } from '../columns/allocate.js';
import type { Move, Routing } from './partition-kernels.js';
import type { Work } from './task.js';

/** So many rows of a block, with their states, fit in a core's own cache. */
const BLOCK_ROWS = 8192;
/** Writing to more places at once than this costs more than larger blocks do. */
const MOST_BLOCKS = 1024;
const MOST_CHUNKS = 32;
const LEAST_CHUNK_ROWS = 1 << 16;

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
  readonly keepPositions?: boolean;
}

export interface Partition {
  /** Block b is at `[starts[b], starts[b + 1])` of each moved array. Its rows keep their order. */
  readonly starts: Int32Array;
  readonly positions?: Int32Array;
  /** The moved copy of `codes`, or of one of `floats` and `integers`. */
  moved<Values extends Float64Array | Int32Array>(source: Values): Values;
}

function chunksOf(rowCount: number): { chunkRows: number; pieceCount: number } {
  const chunkRows = Math.max(LEAST_CHUNK_ROWS, Math.ceil(rowCount / MOST_CHUNKS));
  return { chunkRows, pieceCount: Math.ceil(rowCount / chunkRows) };
}

/** Brings the rows of each block together, so that all later work stays in cache. */
export function* partition(blocking: Blocking, options: PartitionOptions): Work<Partition> {
  const { shift, blockCount, shared } = blocking;
  const { codes, span } = options;
  const { chunkRows, pieceCount } = chunksOf(codes.length);
  const cursors = allocateIntegers(pieceCount * blockCount, shared);
  const routing = { codes, shift, blockCount, chunkRows, span, cursors };
  yield { kernel: 'countRows', input: routing, pieceCount, shared };
  const starts = countsToCursors(cursors, blockCount);
  const movesOf = <Values>(
    sources: readonly Values[],
    allocate: (length: number, shared: boolean) => Values,
  ): Move<Values>[] =>
    [...new Set(sources)].map((source) => ({
      source,
      target: allocate(starts[blockCount], shared),
    }));
  const floats = movesOf(options.floats, allocateFloats);
  const integers = movesOf([codes, ...(options.integers ?? [])], allocateIntegers);
  const positions = options.keepPositions ? allocateIntegers(codes.length, shared) : undefined;
  yield {
    kernel: 'scatterRows',
    input: { routing, floats, integers, positions },
    pieceCount,
    shared,
  };
  const targets = new Map([...floats, ...integers].map(({ source, target }) => [source, target]));
  return { starts, positions, moved: (source) => targets.get(source) as typeof source };
}

/** Turns each chunk's counts into the positions where its rows go, and gives the blocks' starts. */
function countsToCursors(cursors: Int32Array, blockCount: number): Int32Array {
  const starts = new Int32Array(blockCount + 1);
  let next = 0;
  for (let block = 0; block < blockCount; block++) {
    for (let entry = block; entry < cursors.length; entry += blockCount) {
      const count = cursors[entry];
      cursors[entry] = next;
      next += count;
    }
    starts[block + 1] = next;
  }
  return starts;
}

/** Puts columns back in their rows' own order. It overwrites them: each takes the next one's result. */
export function* restoreOrder(
  columns: readonly Float64Array[],
  positions: Int32Array,
  shared: boolean,
): Work<Float64Array[]> {
  const { chunkRows, pieceCount } = chunksOf(positions.length);
  const targets = [allocateFloats(positions.length, shared), ...columns].slice(0, -1);
  for (const [index, source] of columns.entries()) {
    const input = { source, target: targets[index], positions, chunkRows };
    yield { kernel: 'restoreRows', input, pieceCount, shared };
  }
  return targets;
}
