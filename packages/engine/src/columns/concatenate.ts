import type { ColumnType } from '@featureloom/core/internal';
import { allocateFloats, allocateIntegers } from './allocate.js';
import { TextDictionary, buildColumn } from './build.js';
import { NumberColumn, ObjectColumn, TextColumn, type Column, type NumberType } from './column.js';

/** Columns of one type, end to end. */
export function concatenateColumns(type: ColumnType, parts: readonly Column[]): Column {
  if (parts.length === 1 && parts[0].type === type) return parts[0];
  const length = parts.reduce((total, part) => total + part.length, 0);
  if (type === 'string' && parts.every((part) => part.kind === 'text')) {
    return concatenateText(parts, length);
  }
  const isNumber = !['string', 'list', 'vector', 'other'].includes(type);
  if (isNumber && parts.every((part) => part.kind === 'number')) {
    const values = allocateFloats(length);
    let offset = 0;
    for (const part of parts) {
      values.set(part.values, offset);
      offset += part.length;
    }
    return new NumberColumn(type as NumberType, values);
  }
  const storage = parts[0]?.kind === 'object' ? parts[0].storage : undefined;
  const isStored = (part: Column): part is ObjectColumn =>
    part.kind === 'object' && part.storage?.sqlType === storage?.sqlType;
  if (storage && parts.every(isStored)) {
    return new ObjectColumn(
      'other',
      parts.flatMap(({ values }) => values),
      storage,
    );
  }
  const cells = parts.flatMap((part) => Array.from(part, (_, row) => part.cell(row)));
  return buildColumn(type, length, (row) => cells[row]);
}

function concatenateText(parts: readonly TextColumn[], length: number): Column {
  const dictionary = new TextDictionary();
  const codes = allocateIntegers(length);
  const recodings = new Map<readonly string[], Int32Array>();
  let offset = 0;
  for (const part of parts) {
    const recoding =
      recodings.get(part.dictionary) ??
      Int32Array.from(part.dictionary, (text) => dictionary.codeOf(text));
    recodings.set(part.dictionary, recoding);
    for (let row = 0; row < part.length; row++) {
      const code = part.codes[row];
      codes[offset + row] = code < 0 ? -1 : recoding[code];
    }
    offset += part.length;
  }
  return new TextColumn(codes, dictionary.texts);
}
