import { allocateFloats } from '../columns/allocate.js';
import type { Column } from '../columns/column.js';
import { hasInfinity } from '../columns/extent.js';
import { combineCodes, encodeColumn } from '../keys/key-codes.js';
import type { KeyCodes } from '../keys/small-range.js';
import type { Numbers } from '../reduce/block.js';

/**
 * One number for each row that sorts as the columns do. A kernel negates it to descend, and puts NaN
 * last by making it infinite, so a column with infinities of its own cannot be used as it is.
 */
export function sortKeyOf(columns: readonly Column[], descending: boolean): Numbers {
  if (columns.length === 0) return 0;
  const [first] = columns;
  if (columns.length === 1 && first.kind === 'number') {
    const { type, values } = first;
    if (type === 'integer' || !hasInfinity(values)) return values;
  }
  const { codes } = columns
    .map((column) => encodeColumn(column, 'sorted'))
    .map((keys) => (descending ? nullFirst(keys) : keys))
    .reduce((major, minor) => combineCodes(major, minor, 'sorted'));
  const keys = allocateFloats(codes.length);
  keys.set(codes);
  return keys;
}

function nullFirst({ codes, count }: KeyCodes): KeyCodes {
  for (let row = 0; row < codes.length; row++) codes[row] = (codes[row] + 1) % count;
  return { codes, count };
}
