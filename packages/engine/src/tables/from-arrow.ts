import type { ColumnType, SparseVector, TimeZone } from '@featureloom/core/internal';
import { allocateIntegers } from '../columns/allocate.js';
import { buildColumn } from '../columns/build.js';
import { TextColumn, type Cell, type Column } from '../columns/column.js';
import { concatenateColumns } from '../columns/concatenate.js';
import { takeColumn } from '../columns/take.js';
import { ARROW_TYPES, isValid, type ArrowType, type ArrowVector } from './arrow-layout.js';
import * as numbers from './arrow-numbers.js';
import { timeOfDaySource, uuidSource } from './arrow-texts.js';
import type { ColumnSource } from './column-source.js';
import { Utf8Dictionary } from './utf8-dictionary.js';

const LIST_TYPES: readonly number[] = [
  ARROW_TYPES.list,
  ARROW_TYPES.largeList,
  ARROW_TYPES.fixedSizeList,
];
const TEXT_TYPES: readonly number[] = [
  ARROW_TYPES.utf8,
  ARROW_TYPES.largeUtf8,
  ARROW_TYPES.utf8View,
];

/** `extension` is the name of the extension type that the column's field states. */
export function arrowSource(vector: ArrowVector, zone: TimeZone, extension?: string): ColumnSource {
  if (extension === 'arrow.uuid') return uuidSource(vector);
  switch (vector.type.typeId) {
    case ARROW_TYPES.integer:
      return numbers.integerSource(vector);
    case ARROW_TYPES.duration:
      return { type: 'float', read: () => numbers.readDurations(vector) };
    case ARROW_TYPES.time:
      return timeOfDaySource(vector);
    case ARROW_TYPES.float:
      return { type: 'float', read: () => numbers.readFloats(vector) };
    case ARROW_TYPES.decimal:
      return numbers.decimalSource(vector);
    case ARROW_TYPES.boolean:
      return { type: 'boolean', read: () => numbers.readBooleans(vector) };
    case ARROW_TYPES.timestamp:
      return { type: 'timestamp', read: () => numbers.readTimestamps(vector, zone) };
    case ARROW_TYPES.date: {
      const column = numbers.readDates(vector);
      return { type: column.type, read: () => column };
    }
    case ARROW_TYPES.utf8:
    case ARROW_TYPES.largeUtf8:
      return { type: 'string', read: () => readText(vector) };
    case ARROW_TYPES.dictionary:
      return dictionarySource(vector, zone);
    default: {
      const type = typeOfDecoded(vector.type);
      return { type, read: () => readDecoded(vector, type) };
    }
  }
}

function readText(vector: ArrowVector): Column {
  const dictionary = new Utf8Dictionary();
  const codes = allocateIntegers(vector.length);
  let next = 0;
  for (const batch of vector.data) {
    const bytes = batch.values as Uint8Array;
    const isFull = batch.nullCount === 0;
    const offsets = (batch.valueOffsets ?? batch.offsets)!;
    for (let row = 0; row < batch.length; row++) {
      codes[next++] =
        isFull || isValid(batch, row)
          ? dictionary.codeOf(bytes, Number(offsets[row]), Number(offsets[row + 1]))
          : -1;
    }
  }
  return new TextColumn(codes, dictionary.texts);
}

/** Each batch may have a dictionary of its own, with nulls and repeats in it. */
function dictionarySource(vector: ArrowVector, zone: TimeZone): ColumnSource {
  const batches = vector.data.filter((batch) => batch.length > 0);
  const dictionaries = [...new Set(batches.map((batch) => batch.dictionary!))];
  const empty = Object.assign([], { type: vector.type.dictionary!, data: [] });
  const sources = [...dictionaries, empty].map((dictionary) => arrowSource(dictionary, zone));
  const { type } = sources[0];
  const read = (): Column => {
    const starts = new Map<ArrowVector, number>();
    dictionaries.reduce((start, dictionary) => {
      starts.set(dictionary, start);
      return start + dictionary.length;
    }, 0);
    const rows = new Int32Array(vector.length);
    let next = 0;
    for (const batch of batches) {
      const start = starts.get(batch.dictionary!)!;
      const isFull = batch.nullCount === 0;
      for (let row = 0; row < batch.length; row++) {
        rows[next++] = isFull || isValid(batch, row) ? start + Number(batch.values[row]) : -1;
      }
    }
    const entries = sources.map((source) => source.read());
    return takeColumn(concatenateColumns(type, entries), rows);
  };
  return { type, read };
}

function typeOfDecoded({ typeId, children }: ArrowType): ColumnType {
  if (typeId === ARROW_TYPES.null) return 'unknown';
  if (typeId === ARROW_TYPES.utf8View) return 'string';
  const item = LIST_TYPES.includes(typeId) ? children?.[0].type : undefined;
  if (item && TEXT_TYPES.includes((item.dictionary ?? item).typeId)) return 'list';
  const fields = children?.map(({ name }) => name).join();
  return typeId === ARROW_TYPES.struct && fields === 'size,indices,values' ? 'vector' : 'other';
}

/** Rare types go through their library's own decoding. */
function readDecoded(vector: ArrowVector, type: ColumnType): Column {
  const cells = Array.from(vector, (value): Cell => {
    if (value === null || value === undefined) return null;
    if (type === 'list') return Array.from(value as Iterable<string>);
    if (type !== 'vector') return value;
    const { size, indices, values } = value as SparseVector;
    return { size: Number(size), indices: Array.from(indices, Number), values: Array.from(values) };
  });
  return buildColumn(type, cells.length, (row) => cells[row]);
}
