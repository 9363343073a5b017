/** Positions grouped by code: those of code c are `order[starts[c]]` up to `order[starts[c + 1]]`. */
export interface Buckets {
  readonly order: Int32Array;
  readonly starts: Int32Array;
}

/**
 * A stable counting sort of positions by their codes, which leaves out the code −1. `within` gives
 * the positions and their order so far; without it, they are all positions in rising order.
 */
export function bucketByCode(codes: Int32Array, codeCount: number, within?: Int32Array): Buckets {
  const length = within ? within.length : codes.length;
  // Code c is counted at c + 2, so that after placing, which advances c + 1, entry c is its start.
  const cursors = new Int32Array(codeCount + 2);
  for (let index = 0; index < length; index++) cursors[codes[within ? within[index] : index] + 2]++;
  cursors[1] = 0;
  for (let code = 2; code < cursors.length; code++) cursors[code] += cursors[code - 1];
  const order = new Int32Array(cursors[codeCount + 1]);
  for (let index = 0; index < length; index++) {
    const position = within ? within[index] : index;
    const code = codes[position];
    if (code >= 0) order[cursors[code + 1]++] = position;
  }
  return { order, starts: cursors.subarray(0, codeCount + 1) };
}
