import { firstAtLeast } from '@featureloom/engine/internal';

/** All rows that pass a test, or an even, repeatable sample of them. */
export function sampleRows(
  rowCount: number,
  size: number,
  accepts: (row: number) => boolean = () => true,
): Int32Array {
  const rows = Int32Array.from({ length: rowCount }, (_, row) => row).filter(accepts);
  if (rows.length <= size) return rows;
  // One row from each stretch, at a varying place: a fixed stride could meet one snapshot only.
  const stride = rows.length / size;
  return Int32Array.from({ length: size }, (_, index) => {
    const [from, to] = [Math.floor(index * stride), Math.floor((index + 1) * stride)];
    return rows[Math.min(from + Math.floor(scatter(index) * (to - from)), rows.length - 1)];
  });
}

/** A fraction from 0 to 1 that looks random. */
export function scatter(index: number): number {
  const mixed = Math.imul(index ^ (index >>> 15), 0x9e3779b1);
  return (Math.imul(mixed ^ (mixed >>> 13), 0x85ebca6b) >>> 0) / 2 ** 32;
}

/** The non-null values at some rows, in rising order. */
export function sortedValues(values: Float64Array, rows: Int32Array): Float64Array {
  const taken = new Float64Array(rows.length);
  let count = 0;
  for (let index = 0; index < rows.length; index++) {
    const value = values[rows[index]];
    if (!Number.isNaN(value)) taken[count++] = value;
  }
  return taken.subarray(0, count).sort();
}

/** The rank of each row's value less the mean rank, with ties at their mean, and NaN for null. */
export function centredRanks(values: Float64Array, rows: Int32Array): Float64Array {
  const sorted = sortedValues(values, rows);
  const distinct = new Float64Array(sorted.length);
  const distinctRanks = new Float64Array(sorted.length);
  let count = 0;
  for (let from = 0, to = 0; from < sorted.length; from = to) {
    while (to < sorted.length && sorted[to] === sorted[from]) to++;
    distinct[count] = sorted[from];
    distinctRanks[count++] = (from + to - sorted.length) / 2;
  }
  const ranks = new Float64Array(rows.length);
  for (let index = 0; index < rows.length; index++) {
    const value = values[rows[index]];
    ranks[index] = Number.isNaN(value)
      ? NaN
      : distinctRanks[firstAtLeast(distinct, value, 0, count)];
  }
  return ranks;
}
