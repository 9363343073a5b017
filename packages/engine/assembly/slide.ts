import { float, integer, setFloat } from './access';
import { changeDistinct, changeEntropy, changeMode, changeRanked, changeSorted } from './multisets';
import { changeCounted, changeSquares, openMode, openMultiset, readDistinct } from './multisets';
import { readEntropy, readMode, readModeCount, readSquares, readTop } from './multisets';
import { selectCounted, selectRanked, selectSorted } from './multisets';

/** As in src/reduce/multiset.ts. */
const enum Kind {
  Sorted,
  Ranked,
  Distinct,
  Entropy,
  Mode,
  Squares,
  Counted,
}

const enum Reading {
  Distinct,
  Entropy,
  Concentration,
  Mode,
  ModeShare,
  Top,
  Quantile,
  Deviation,
}

/**
 * Moves a multiset from each range to the next, by the events that enter and leave. With `revealed`,
 * `visible` is filled as events become known: see `Reveal` in src/reduce/ranges.ts.
 */
export function slide(
  results: usize,
  visible: usize,
  counts: usize,
  values: usize,
  rankOf: usize,
  valueOf: usize,
  queries: usize,
  from: usize,
  to: usize,
  revealed: usize,
  revealedUpTo: usize,
  count: i32,
  rankCount: i32,
  kind: Kind,
  reading: Reading,
  leastCount: i32,
  p: f64,
  width: i32,
): void {
  memory.fill(counts, 0, (<usize>(3 * rankCount + 4)) << 2);
  openMultiset(revealed ? visible : values, rankOf, valueOf, rankCount, counts);
  if (kind === Kind.Mode) openMode();
  for (let query = 0, known = 0, low = 0, high = 0, size = 0; query < count; query++) {
    const start = integer(from, query);
    const end = max(start, integer(to, query));
    // Leaving comes first, so that the multiset never holds more than one range.
    if (start >= high || end <= low) {
      if (size > 0) size -= change(kind, low, high, -1);
      low = high = start;
    }
    if (low < start) size -= change(kind, low, start, -1);
    if (high > end) size -= change(kind, end, high, -1);
    low = max(low, start);
    high = min(high, end);
    for (; revealed && known < integer(revealedUpTo, query); known++) {
      const event = integer(revealed, known);
      setFloat(visible, event, float(values, event));
      if (event >= low && event < high) size += change(kind, event, event + 1, 1);
    }
    if (low > start) size += change(kind, start, low, 1);
    if (high < end) size += change(kind, high, end, 1);
    low = start;
    high = end;
    const result = results + ((<usize>integer(queries, query) * width) << 3);
    if (size < leastCount) setFloat(result, 0, NaN);
    else if (reading === Reading.Top) readTop(result, width);
    else setFloat(result, 0, read(kind, reading, size, p));
  }
}

function change(kind: Kind, from: i32, to: i32, sign: i32): i32 {
  if (kind === Kind.Sorted) return changeSorted(from, to, sign);
  if (kind === Kind.Ranked) return changeRanked(from, to, sign);
  if (kind === Kind.Distinct) return changeDistinct(from, to, sign);
  if (kind === Kind.Squares) return changeSquares(from, to, sign);
  if (kind === Kind.Counted) return changeCounted(from, to, sign);
  return kind === Kind.Mode ? changeMode(from, to, sign) : changeEntropy(from, to, sign);
}

function read(kind: Kind, reading: Reading, size: i32, p: f64): f64 {
  if (reading === Reading.Quantile) return quantile(kind, size, p);
  if (reading === Reading.Distinct) return readDistinct();
  if (reading === Reading.Mode) return readMode();
  if (reading === Reading.ModeShare) return readModeCount() / <f64>size;
  if (reading === Reading.Concentration) return readSquares() / <f64>size / <f64>size;
  return reading === Reading.Entropy ? readEntropy(<f64>size) : medianDistance(kind, size);
}

/** The value with `skipped` values before it. */
function select(kind: Kind, skipped: i32): f64 {
  if (kind === Kind.Sorted) return selectSorted(skipped);
  return kind === Kind.Ranked ? selectRanked(skipped) : selectCounted(skipped);
}

/** The nearer half of the values are neighbours in order, so a binary search finds where they start. */
function medianDistance(kind: Kind, size: i32): f64 {
  const median = quantile(kind, size, 0.5);
  if (!isFinite(median)) return NaN;
  const half = (size + 1) >> 1;
  let low = 0;
  for (let high = size - half; low < high;) {
    const middle = (low + high) >> 1;
    if (median - select(kind, middle) > select(kind, middle + half) - median) low = middle + 1;
    else high = middle;
  }
  const farthest = max(median - select(kind, low), select(kind, low + half - 1) - median);
  if (size & 1) return farthest;
  const below = low > 0 ? median - select(kind, low - 1) : Infinity;
  const above = low + half < size ? select(kind, low + half) - median : Infinity;
  return farthest / 2 + min(below, above) / 2;
}

function quantile(kind: Kind, size: i32, p: f64): f64 {
  const position = p * <f64>(size - 1);
  const skipped = <i32>position;
  const fraction = position - <f64>skipped;
  const below = select(kind, skipped);
  if (fraction === 0) return below;
  const above = select(kind, skipped + 1);
  if (below === above) return below;
  const gap = above - below;
  // An infinite gap would make NaN of a result that is itself infinite.
  return isFinite(gap) ? below + gap * fraction : below * (1 - fraction) + above * fraction;
}
