import { float, integer, setFloat } from './access';
import { changeDistinct, changeEntropy, changeMode, changeRanked, changeSorted } from './multisets';
import { openMode, openMultiset, readDistinct, readEntropy, readMode } from './multisets';
import { selectRanked, selectSorted } from './multisets';

/** As in src/reduce/multiset.ts. */
const enum Kind {
  Sorted,
  Ranked,
  Distinct,
  Entropy,
  Mode,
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
  leastCount: i32,
  p: f64,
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
    setFloat(results, integer(queries, query), size >= leastCount ? read(kind, size, p) : NaN);
  }
}

function change(kind: Kind, from: i32, to: i32, sign: i32): i32 {
  if (kind === Kind.Sorted) return changeSorted(from, to, sign);
  if (kind === Kind.Ranked) return changeRanked(from, to, sign);
  if (kind === Kind.Distinct) return changeDistinct(from, to, sign);
  return kind === Kind.Mode ? changeMode(from, to, sign) : changeEntropy(from, to, sign);
}

function read(kind: Kind, size: i32, p: f64): f64 {
  if (kind === Kind.Distinct) return readDistinct();
  if (kind === Kind.Mode) return readMode();
  if (kind === Kind.Entropy) return readEntropy(<f64>size);
  const position = p * <f64>(size - 1);
  const skipped = <i32>position;
  const fraction = position - <f64>skipped;
  const below = kind === Kind.Sorted ? selectSorted(skipped) : selectRanked(skipped);
  if (fraction === 0) return below;
  const above = kind === Kind.Sorted ? selectSorted(skipped + 1) : selectRanked(skipped + 1);
  if (below === above) return below;
  const gap = above - below;
  // An infinite gap would make NaN of a result that is itself infinite.
  return isFinite(gap) ? below + gap * fraction : below * (1 - fraction) + above * fraction;
}
