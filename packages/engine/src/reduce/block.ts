/** A column of a job, in block order, or a constant. */
export type Input = Float64Array | number;

/** The events and queries of a few neighbouring keys. Positions count from the block's own start. */
export interface Block {
  /** Each event's key among the block's own. */
  readonly groups: Int32Array;
  readonly groupCount: number;
  readonly inputs: readonly Float64Array[];
  /** Each query's moment, from which ages count. */
  readonly moments: Float64Array;
  /** Where the block's first result goes. */
  readonly offset: number;
}

/** The codes in `[from, to)`, without the bits that name their block. */
export function localGroups(
  codes: Int32Array,
  from: number,
  to: number,
  shift: number,
): Int32Array {
  const groups = new Int32Array(to - from);
  const mask = (1 << shift) - 1;
  for (let index = 0; index < groups.length; index++) groups[index] = codes[from + index] & mask;
  return groups;
}

export function sliceInput(input: Input, from: number, to: number): Float64Array {
  return typeof input === 'number'
    ? new Float64Array(to - from).fill(input)
    : input.subarray(from, to);
}
