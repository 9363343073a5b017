// Where a batch of rows goes: see `Routing` in src/parallel/partition-kernels.ts.
import { advance, float, integer, setInteger } from './access';

/** Moves a code's low bits to the top, stirred with the rest so that round ids spread too. −1 stays negative. */
export function deal(codes: usize, count: i32, bits: i32, shift: i32): void {
  const mask = (1 << bits) - 1;
  for (let row = 0; row < count; row++, codes += 4) {
    const code = load<i32>(codes);
    const group = code >> bits;
    store<i32>(codes, (((code + group) & mask) << shift) | group);
  }
}

/** Lists the rows that have a code and, if there are `times`, one in `[from, to)`. Gives their number. */
export function keepRows(
  rows: usize,
  codes: usize,
  times: usize,
  count: i32,
  from: f64,
  to: f64,
): i32 {
  let kept = 0;
  // Writing every row and advancing only past kept ones avoids a branch that cannot be predicted.
  for (let row = 0; row < count; row++) {
    const isInside = times
      ? (<i32>(float(times, row) >= from)) & (<i32>(float(times, row) < to))
      : 1;
    setInteger(rows, kept, row);
    kept += (<i32>(integer(codes, row) >= 0)) & isInside;
  }
  return kept;
}

/** Gives each kept row the next place of its bin, and its key among its block's own. */
export function placeRows(
  places: usize,
  groups: usize,
  cursors: usize,
  rows: usize,
  codes: usize,
  clock: usize,
  firstBins: usize,
  count: i32,
  shift: i32,
  from: f64,
  scale: f64,
): void {
  for (let kept = 0; kept < count; kept++) {
    const row = integer(rows, kept);
    const code = integer(codes, row);
    let bin = code >> shift;
    if (clock) {
      const binCount = integer(firstBins, bin + 1) - integer(firstBins, bin);
      const slice = (float(clock, row) - from) * scale * <f64>binCount;
      bin =
        integer(firstBins, bin) +
        (slice < 0 ? 0 : slice < <f64>binCount ? <i32>slice : binCount - 1);
    }
    setInteger(places, kept, advance(cursors, bin, 1));
    setInteger(groups, kept, code & ((1 << shift) - 1));
  }
}
