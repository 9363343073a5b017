import type { NumberType } from '@featureloom/engine/internal';

/** So that a column's rows, and the page that they become, stay near the processor. */
export const ROW_GROUP_ROWS = 1 << 17;

/** A dictionary as a page has it: each text after its 32-bit length. Text n starts at `starts[n]`. */
export interface StoredTexts {
  readonly bytes: Uint8Array;
  readonly starts: Int32Array;
}

/** A column as plain arrays, which any thread can encode. */
export type StoredColumn =
  | { readonly kind: 'number'; readonly type: NumberType; readonly values: Float64Array }
  | { readonly kind: 'wide'; readonly values: BigInt64Array; readonly nulls?: Uint8Array }
  | { readonly kind: 'text'; readonly values: Int32Array; readonly texts: StoredTexts };

export function storeTexts(dictionary: readonly string[]): StoredTexts {
  const joined = dictionary.join('');
  const isAscii = Buffer.byteLength(joined) === joined.length;
  const starts = new Int32Array(new SharedArrayBuffer(4 * (dictionary.length + 1)));
  dictionary.forEach((text, code) => {
    starts[code + 1] = starts[code] + 4 + (isAscii ? text.length : Buffer.byteLength(text));
  });
  // Loops copy texts as whole words, and so read a little past the last.
  const bytes = Buffer.from(new SharedArrayBuffer(starts[dictionary.length] + 8));
  // Encoding one string is several times quicker than encoding many.
  if (isAscii) bytes.write(`\0\0\0\0${dictionary.join('\0\0\0\0')}`, 'latin1');
  const view = new DataView(bytes.buffer);
  for (let code = 0; code < dictionary.length; code++) {
    view.setInt32(starts[code], starts[code + 1] - starts[code] - 4, true);
    if (!isAscii) bytes.write(dictionary[code], starts[code] + 4);
  }
  return { bytes, starts };
}

/** Some of a column's rows. Wide integers are copied, since their array is not shared. */
export function sliceColumn(column: StoredColumn, start: number, end: number): StoredColumn {
  if (column.kind !== 'wide')
    return { ...column, values: column.values.subarray(start, end) } as StoredColumn;
  return {
    ...column,
    values: column.values.slice(start, end),
    nulls: column.nulls?.slice(start, end),
  };
}
