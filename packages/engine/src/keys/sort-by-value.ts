// A radix sort on 32 bits of each number's distance from the least. That orders all but close
// neighbours, which are sorted again by their distance from the least of them.

const DIGIT_BITS = 11;
const DIGIT_MASK = 2 ** DIGIT_BITS - 1;
const LONGEST_INSERTION = 48;
/** Below this many rows, clearing the counts costs more than comparing. */
const LEAST_RADIX_ROWS = 512;
const NULL_KEY = 2 ** 31 - 1;
/** Spreads distances over the exponents of a 32-bit float, so that skewed values stay apart. */
const SPREAD = 2 ** 100;

/** Sorts `rows` in place by their values: stable, with NaN last. */
export function sortByValue(values: Float64Array, rows: Int32Array): Int32Array {
  const keys = keysOf(values, rows);
  sortByKey(keys, rows);
  for (let from = 0, to = 1; from < rows.length && keys[from] !== NULL_KEY; from = to++) {
    while (to < rows.length && keys[to] === keys[from]) to++;
    if (to - from > 1) sortRun(values, rows, from, to);
  }
  return rows;
}

function sortRun(values: Float64Array, rows: Int32Array, from: number, to: number): void {
  if (to - from <= LONGEST_INSERTION) return insertionSort(values, rows, from, to);
  const run = rows.subarray(from, to);
  if (run.every((row) => values[row] === values[run[0]])) return;
  if (run.length >= LEAST_RADIX_ROWS && run.length < rows.length) sortByValue(values, run);
  else run.set([...run].sort((left, right) => values[left] - values[right] || 0));
}

function keysOf(values: Float64Array, rows: Int32Array): Int32Array {
  let [least, most] = [Infinity, -Infinity];
  const own = new Float64Array(rows.length);
  for (let index = 0; index < rows.length; index++) {
    // Halves cannot overflow when they are subtracted.
    const value = (own[index] = values[rows[index]] / 2);
    if (value < least && value > -Infinity) least = value;
    if (value > most && value < Infinity) most = value;
  }
  const range = most > least ? most - least : 1;
  const distances = new Float32Array(rows.length);
  const keys = new Int32Array(distances.buffer);
  for (let index = 0; index < rows.length; index++) {
    const value = own[index];
    if (value !== value) keys[index] = NULL_KEY;
    else if (value === Infinity) keys[index] = NULL_KEY - 1;
    else if (value > least) distances[index] = ((value - least) / range) * SPREAD;
  }
  return keys;
}

/** Sorts both arrays by the first. */
function sortByKey(keys: Int32Array, rows: Int32Array): void {
  const spare = [new Int32Array(keys.length), new Int32Array(keys.length)] as const;
  scatter(keys, rows, ...spare, 0);
  scatter(...spare, keys, rows, DIGIT_BITS);
  scatter(keys, rows, ...spare, 2 * DIGIT_BITS);
  keys.set(spare[0]);
  rows.set(spare[1]);
}

function scatter(
  keys: Int32Array,
  rows: Int32Array,
  movedKeys: Int32Array,
  movedRows: Int32Array,
  shift: number,
): void {
  const cursors = new Int32Array(DIGIT_MASK + 2);
  for (let index = 0; index < keys.length; index++)
    cursors[((keys[index] >> shift) & DIGIT_MASK) + 1]++;
  for (let digit = 1; digit < cursors.length; digit++) cursors[digit] += cursors[digit - 1];
  for (let index = 0; index < keys.length; index++) {
    const key = keys[index];
    const target = cursors[(key >> shift) & DIGIT_MASK]++;
    movedKeys[target] = key;
    movedRows[target] = rows[index];
  }
}

function insertionSort(values: Float64Array, rows: Int32Array, from: number, to: number): void {
  for (let next = from + 1; next < to; next++) {
    const row = rows[next];
    let target = next;
    for (; target > from && values[rows[target - 1]] > values[row]; target--)
      rows[target] = rows[target - 1];
    rows[target] = row;
  }
}
