import { copyIntegers } from '../columns/allocate.js';
import { scratchOf, type Loop } from '../scratch.js';

/** Positions grouped by code: those of code c are `order[starts[c]]` up to `order[starts[c + 1]]`. */
export interface Buckets {
  readonly order: Int32Array;
  readonly starts: Int32Array;
}

type Buffers = Readonly<Record<'codes' | 'within' | 'order' | 'cursors', Int32Array>>;

const scratchFor = scratchOf((length: number, cursorCount: number): Buffers => ({
  codes: new Int32Array(length),
  within: new Int32Array(length),
  order: new Int32Array(length),
  cursors: new Int32Array(cursorCount),
}));

/**
 * A stable counting sort of positions by their codes, which leaves out the code −1. `within` gives
 * all of the positions in their order so far; without it, that order is rising.
 */
export function bucketByCode(codes: Int32Array, codeCount: number, within?: Int32Array): Buckets {
  const scratch = scratchFor(codes.length, codeCount + 2);
  const { buffers } = scratch;
  buffers.codes.set(codes);
  if (within) buffers.within.set(within);
  scratch.bind(countingSort)(codes.length, codeCount, within !== undefined);
  const starts = copyIntegers(buffers.cursors, codeCount + 1);
  return { order: copyIntegers(buffers.order, starts[codeCount]), starts };
}

const countingSort: Loop<Buffers, (length: number, codeCount: number, hasOrder: boolean) => void> =
  ({ codes, within, order, cursors }) =>
  (length, codeCount, hasOrder) => {
    // Code c is counted at c + 2, so that after placing, which advances c + 1, entry c is its start.
    cursors.fill(0, 0, codeCount + 2);
    for (let position = 0; position < length; position++) cursors[codes[position] + 2]++;
    cursors[1] = 0;
    for (let entry = 2, sum = 0; entry < codeCount + 2; entry++) {
      sum += cursors[entry];
      cursors[entry] = sum;
    }
    for (let index = 0; index < length; index++) {
      const position = hasOrder ? within[index] : index;
      const code = codes[position];
      if (code >= 0) order[cursors[code + 1]++] = position;
    }
  };
