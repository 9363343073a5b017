// The values of a changing set of events, for aggregates that no small state can merge. One is in use
// at a time. Each `change` adds (sign 1) or removes (sign −1) those events in `[from, to)` that have
// a visible value, and gives their number.
import { advance, float, integer, isPresent, setFloat, setInteger } from './access';

/** The events' values, their ranks, and the value of each rank. */
let visible: usize = 0;
let rankOf: usize = 0;
let valueOf: usize = 0;
let rankCount = 0;
/** Zeros at first, with room for three integers for each rank. */
let counts: usize = 0;

export function openMultiset(
  values: usize,
  ranks: usize,
  ranked: usize,
  size: i32,
  room: usize,
): void {
  visible = values;
  rankOf = ranks;
  valueOf = ranked;
  rankCount = size;
  counts = room;
  distinct = held = cursor = passed = 0;
  coarse = fine = 0;
  squares = 0;
}

// Distinct values: how often each rank occurs.

let distinct = 0;

export function changeDistinct(from: i32, to: i32, sign: i32): i32 {
  let count = 0;
  let changed = 0;
  for (let event = from; event < to; event++) {
    const present = isPresent(float(visible, event));
    const before = advance(counts, integer(rankOf, event), sign & -present);
    changed += <i32>(before === 0) - <i32>(before + (sign & -present) === 0);
    count += present;
  }
  distinct += changed;
  return count;
}

export function readDistinct(): f64 {
  return <f64>distinct;
}

// The sum of the squares of those counts.

let squares: i64 = 0;

export function changeSquares(from: i32, to: i32, sign: i32): i32 {
  let count = 0;
  for (let event = from; event < to; event++) {
    if (!isPresent(float(visible, event))) continue;
    squares += 2 * <i64>(sign * advance(counts, integer(rankOf, event), sign)) + 1;
    count++;
  }
  return count;
}

export function readSquares(): f64 {
  return <f64>squares;
}

// Percentiles of few values at a time, which are simply kept in order, after minus infinity.

const SORTED = memory.data(8 * 128, 16) + 8;
let held = 0;

export function changeSorted(from: i32, to: i32, sign: i32): i32 {
  const before = held;
  store<f64>(SORTED - 8, -Infinity);
  for (let event = from; event < to; event++) {
    const value = float(visible, event);
    if (!isPresent(value)) continue;
    held += sign;
    if (sign > 0) insertSorted(f64x2.splat(value), SORTED + ((held - 1) << 3));
    else removeSorted(f64x2.splat(value), SORTED + (held << 3));
  }
  return sign * (held - before);
}

/** Above the value, each place takes its predecessor. No branch depends on the data. */
function insertSorted(value: v128, end: usize): void {
  let own = f64x2.splat(Infinity);
  for (let at = end; at >= SORTED; at -= 8) {
    const lower = v128.load64_zero(at - 8);
    v128.store64_lane(at, f64x2.pmax(lower, f64x2.pmin(own, value)), 0);
    own = lower;
  }
}

/** From the value on, each place takes its successor. */
function removeSorted(value: v128, end: usize): void {
  for (let at = SORTED; at < end; at += 8) {
    const own = v128.load64_zero(at);
    v128.store64_lane(at, v128.bitselect(v128.load64_zero(at, 8), own, f64x2.ge(own, value)), 0);
  }
}

/** The value with `skipped` values before it. */
export function selectSorted(skipped: i32): f64 {
  return float(SORTED, skipped);
}

// Percentiles of any number of values, each of which has a rank of its own and sets that bit. A run
// of words also has a count. A cursor stays at the word of the last answer, near which the next one
// mostly is, and skips whole runs if not.

const WORD_SHIFT = 6;
const RUN_SHIFT = 5;
const RUN_WORDS = 1 << RUN_SHIFT;
let cursor = 0;
/** The number of values in the words before the cursor. */
let passed = 0;

function wordAt(word: i32): usize {
  return counts + ((<usize>word) << 3);
}

function runs(): usize {
  return wordAt((rankCount >> WORD_SHIFT) + 1);
}

export function changeRanked(from: i32, to: i32, sign: i32): i32 {
  const runCounts = runs();
  let count = 0;
  let before = 0;
  for (let event = from; event < to; event++) {
    const present = isPresent(float(visible, event));
    const rank = integer(rankOf, event);
    const word = rank >> WORD_SHIFT;
    store<u64>(wordAt(word), load<u64>(wordAt(word)) ^ ((<u64>present) << rank));
    advance(runCounts, word >> RUN_SHIFT, sign & -present);
    before += present & (<i32>(word < cursor));
    count += present;
  }
  passed += sign * before;
  return count;
}

export function selectRanked(skipped: i32): f64 {
  let word = cursor;
  let below = passed;
  while (below > skipped) {
    const skips =
      word % RUN_WORDS === 0 && below - integer(runs(), (word >> RUN_SHIFT) - 1) > skipped;
    word -= skips ? RUN_WORDS : 1;
    below -= skips ? integer(runs(), word >> RUN_SHIFT) : bitsIn(word);
  }
  while (below + bitsIn(word) <= skipped) {
    const skips = word % RUN_WORDS === 0 && below + integer(runs(), word >> RUN_SHIFT) <= skipped;
    below += skips ? integer(runs(), word >> RUN_SHIFT) : bitsIn(word);
    word += skips ? RUN_WORDS : 1;
  }
  cursor = word;
  passed = below;
  let bits = load<u64>(wordAt(word));
  for (; below < skipped; below++) bits &= bits - 1;
  return float(valueOf, (word << WORD_SHIFT) + <i32>ctz(bits));
}

function bitsIn(word: i32): i32 {
  return <i32>popcnt(load<u64>(wordAt(word)));
}

// For a search that jumps about in the order, the ranks' counts are in a Fenwick tree.

export function changeCounted(from: i32, to: i32, sign: i32): i32 {
  let count = 0;
  for (let event = from; event < to; event++) {
    if (!isPresent(float(visible, event))) continue;
    for (let node = integer(rankOf, event) + 1; node <= rankCount; node += node & -node) {
      advance(counts, node, sign);
    }
    count++;
  }
  return count;
}

export function selectCounted(skipped: i32): f64 {
  let rank = 0;
  for (let step = 1 << (31 - clz(rankCount)); step > 0; step >>= 1) {
    if (rank + step > rankCount || integer(counts, rank + step) > skipped) continue;
    rank += step;
    skipped -= integer(counts, rank);
  }
  return float(valueOf, rank);
}

// Entropy follows from the sum of count × log2(count). Each term is split into a multiple of 2^−20 and
// the rest. Both sums are then exact, and a term that is taken out again leaves nothing behind.

const COARSE_GRID: f64 = 1048576;
let coarse: f64 = 0;
let fine: f64 = 0;

export function changeEntropy(from: i32, to: i32, sign: i32): i32 {
  let count = 0;
  for (let event = from; event < to; event++) {
    if (!isPresent(float(visible, event))) continue;
    const before = advance(counts, integer(rankOf, event), sign);
    addTerm(<f64>before, -1);
    addTerm(<f64>(before + sign), 1);
    count++;
  }
  return count;
}

function addTerm(count: f64, sign: f64): void {
  if (count < 2) return;
  const term = count * Math.log2(count);
  const rounded = nearest(term * COARSE_GRID) / COARSE_GRID;
  coarse += sign * rounded;
  fine += sign * (term - rounded);
}

export function readEntropy(size: f64): f64 {
  return (size * Math.log2(size) - coarse - fine) / size;
}

// The mode wins a knock-out tournament among the ranks: the most frequent, and then the smallest.

/** The winning rank under each node of a binary tree, whose leaves are the ranks. */
function winners(): usize {
  return counts + ((<usize>rankCount) << 2);
}

export function openMode(): void {
  for (let rank = 0; rank < rankCount; rank++) setInteger(winners(), rankCount + rank, rank);
  for (let node = rankCount - 1; node > 0; node--) play(node);
}

export function changeMode(from: i32, to: i32, sign: i32): i32 {
  let count = 0;
  for (let event = from; event < to; event++) {
    if (!isPresent(float(visible, event))) continue;
    recount(integer(rankOf, event), sign);
    count++;
  }
  return count;
}

function recount(rank: i32, by: i32): void {
  advance(counts, rank, by);
  for (let node = (rankCount + rank) >> 1; node > 0; node >>= 1) {
    const before = integer(winners(), node);
    // Nothing changes above a node that another value won and still wins.
    if (play(node) === before && before !== rank) break;
  }
}

function play(node: i32): i32 {
  const left = integer(winners(), 2 * node);
  const right = integer(winners(), 2 * node + 1);
  const lead = integer(counts, left) - integer(counts, right);
  const winner = lead > 0 || (lead === 0 && left < right) ? left : right;
  setInteger(winners(), node, winner);
  return winner;
}

export function readMode(): f64 {
  return float(valueOf, integer(winners(), 1));
}

export function readModeCount(): f64 {
  return <f64>integer(counts, integer(winners(), 1));
}

/** Each winner leaves in turn, with its rank and count noted in its result's place, and then all return. */
export function readTop(results: usize, width: i32): void {
  let found = 0;
  for (; found < width && readModeCount() > 0; found++) {
    const rank = integer(winners(), 1);
    setInteger(results, 2 * found, rank);
    setInteger(results, 2 * found + 1, integer(counts, rank));
    recount(rank, -integer(counts, rank));
  }
  if (found < width) setFloat(results, found, NaN);
  while (found-- > 0) {
    const rank = integer(results, 2 * found);
    recount(rank, integer(results, 2 * found + 1));
    setFloat(results, found, float(valueOf, rank));
  }
}
