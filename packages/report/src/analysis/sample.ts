import { sortByGroupAndTime } from '@featureloom/engine/internal';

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

/** The values at some rows, and the places of those that are not null, by rising value. */
function sortRows(
  values: Float64Array,
  rows: Int32Array,
): { taken: Float64Array; order: Int32Array } {
  const taken = new Float64Array(rows.length);
  const groups = new Int32Array(rows.length);
  for (let index = 0; index < rows.length; index++) {
    const value = values[rows[index]];
    if (Number.isNaN(value)) groups[index] = -1;
    else taken[index] = value;
  }
  return { taken, order: sortByGroupAndTime(groups, 1, taken).order };
}

/** The non-null values at some rows, in rising order. */
export function sortedValues(values: Float64Array, rows: Int32Array): Float64Array {
  const { taken, order } = sortRows(values, rows);
  const sorted = new Float64Array(order.length);
  for (let index = 0; index < order.length; index++) sorted[index] = taken[order[index]];
  return sorted;
}

/** The rank of each row's value less the mean rank, with ties at their mean, and NaN for null. */
export function centredRanks(values: Float64Array, rows: Int32Array): Float64Array {
  const { taken, order } = sortRows(values, rows);
  const ranks = new Float64Array(rows.length).fill(NaN);
  for (let from = 0, to = 0; from < order.length; from = to) {
    while (to < order.length && taken[order[to]] === taken[order[from]]) to++;
    for (let place = from; place < to; place++)
      ranks[order[place]] = (from + to - order.length) / 2;
  }
  return ranks;
}
