import duckdb from '@duckdb/node-bindings';
import { instantOfMicros, isFarInstant, type ColumnType } from '@featureloom/core/internal';
import {
  NumberColumn,
  ObjectColumn,
  TextColumn,
  Utf8Dictionary,
  WideIntegerColumn,
  allocateFloats,
  allocateIntegers,
} from '@featureloom/engine/internal';
import {
  parseNested,
  type Column,
  type NestedStorage,
  type NumberType,
} from '@featureloom/engine/internal';
import { storageOf } from './nested-json.js';
import { RecentTexts } from './recent-texts.js';
import {
  INLINE_TEXT_OFFSET,
  LONGEST_INLINE_TEXT,
  TEXT_BYTES,
  WORD,
  bytesAtPointer,
  isValid,
  validityOf,
  wordsOf,
} from './vector-layout.js';
import type { Validity } from './vector-layout.js';

/** Gathers DuckDB's vectors into one of our columns. */
export interface ColumnBuilder {
  /** Makes room for `capacity` rows, and keeps the first `rowCount`. */
  grow(capacity: number, rowCount: number): void;
  append(vector: duckdb.Vector, start: number, count: number): void;
  finish(rowCount: number): Column;
}

/** `sqlType` is that of a column of type `other`. */
export function columnBuilder(type: ColumnType, sqlType = 'JSON'): ColumnBuilder {
  switch (type) {
    case 'string':
      return new TextBuilder();
    case 'list':
    case 'vector':
      return new NestedBuilder(type);
    case 'other':
      return new NestedBuilder(type, storageOf(sqlType));
    case 'integer':
    case 'timestamp':
      return new Int64Builder(type);
    default:
      return new FloatBuilder(type);
  }
}

/** Takes DOUBLE vectors. */
class FloatBuilder implements ColumnBuilder {
  protected values = allocateFloats(0);

  constructor(protected readonly type: NumberType) {}

  grow(capacity: number, rowCount: number): void {
    const values = allocateFloats(capacity);
    values.set(this.values.subarray(0, rowCount));
    this.values = values;
  }

  append(vector: duckdb.Vector, start: number, count: number): void {
    const data = duckdb.vector_get_data(vector, count * 8);
    this.values.set(new Float64Array(data.buffer, data.byteOffset, count), start);
    this.markNulls(validityOf(vector, count), start, count);
  }

  finish(rowCount: number): Column {
    return new NumberColumn(this.type, this.values.subarray(0, rowCount));
  }

  protected markNulls(validity: Validity, start: number, count: number): void {
    if (validity === null) return;
    const { values } = this;
    for (let row = 0; row < count; row++) if (!isValid(validity, row)) values[start + row] = NaN;
  }
}

// V8 compiles loops over constant arrays to far fewer instructions, which pays for the copying.
const batchFloats = new Float64Array(duckdb.vector_size());
const batchWords = wordsOf(batchFloats);
const batchBytes = new Uint8Array(batchFloats.buffer);

/** Converts the batch where it is, and says whether an integer may have lost digits. */
function integersToFloats(count: number): boolean {
  let mayBeWide = false;
  for (let row = 0; row < count; row++) {
    const value = batchWords[2 * row + 1] * 2 ** 32 + (batchWords[2 * row] >>> 0);
    batchFloats[row] = value;
    if (Math.abs(value) > Number.MAX_SAFE_INTEGER) mayBeWide = true;
  }
  return mayBeWide;
}

/** Takes BIGINT vectors. Those with an integer that a float cannot hold are kept as they are. */
class Int64Builder extends FloatBuilder {
  readonly #wideParts = new Map<number, BigInt64Array>();

  override append(vector: duckdb.Vector, start: number, count: number): void {
    const data = duckdb.vector_get_data(vector, count * 8);
    batchBytes.set(data);
    const mayBeWide = integersToFloats(count);
    const values = this.values.subarray(start, start + count);
    values.set(batchFloats.subarray(0, count));
    this.markNulls(validityOf(vector, count), start, count);
    // The bytes of a null can be anything.
    if (!mayBeWide || !values.some((value) => Math.abs(value) > Number.MAX_SAFE_INTEGER)) return;
    const exact = new BigInt64Array(data.buffer, data.byteOffset, count);
    if (this.type === 'integer') this.#wideParts.set(start, exact.slice());
    else
      values.forEach((value, row) => {
        if (isFarInstant(value)) values[row] = instantOfMicros(exact[row]);
      });
  }

  override finish(rowCount: number): Column {
    if (this.#wideParts.size === 0) return super.finish(rowCount);
    const integers = new BigInt64Array(rowCount);
    const words = wordsOf(integers);
    const nulls = new Uint8Array(rowCount);
    for (const [start, part] of this.#wideParts) integers.set(part, start);
    for (let row = 0; row < rowCount; row++) {
      const value = this.values[row];
      if (Math.abs(value) > Number.MAX_SAFE_INTEGER) continue;
      words[2 * row] = value;
      words[2 * row + 1] = Math.floor(value / WORD);
      if (Number.isNaN(value)) nulls[row] = 1;
    }
    return new WideIntegerColumn(integers, nulls.includes(1) ? nulls : undefined);
  }
}

/** Takes VARCHAR vectors, and makes a JavaScript string of each distinct text only. */
class TextBuilder implements ColumnBuilder {
  protected readonly dictionary = new Utf8Dictionary();
  protected codes = allocateIntegers(0);
  readonly #recent = new RecentTexts();

  grow(capacity: number, rowCount: number): void {
    const codes = allocateIntegers(capacity);
    codes.set(this.codes.subarray(0, rowCount));
    this.codes = codes;
  }

  append(vector: duckdb.Vector, start: number, count: number): void {
    const data = duckdb.vector_get_data(vector, count * TEXT_BYTES);
    const words = wordsOf(data);
    const validity = validityOf(vector, count);
    const { codes, dictionary } = this;
    const recent = this.#recent;
    // The bytes of long texts that lie end to end, and how many of them have been used.
    let run = data.subarray(0, 0);
    let used = 0;
    recent.forgetPointers();
    for (let row = 0; row < count; row++) {
      if (!isValid(validity, row)) {
        codes[start + row] = -1;
        continue;
      }
      const length = words[4 * row];
      const isLong = length > LONGEST_INLINE_TEXT;
      let code = isLong && used < run.length ? -1 : recent.find(words, row);
      if (code < 0 && isLong) {
        if (used === run.length) {
          run = bytesAtPointer(data, row, runLength(words, validity, row));
          used = 0;
        }
        code = recent.keep(words, row, dictionary.codeOf(run, used, used + length));
        used += length;
      } else if (code < 0) {
        const first = row * TEXT_BYTES + INLINE_TEXT_OFFSET;
        code = recent.keep(words, row, dictionary.codeOf(data, first, first + length));
      }
      codes[start + row] = code;
    }
  }

  finish(rowCount: number): Column {
    return new TextColumn(this.codes.subarray(0, rowCount), this.dictionary.texts);
  }
}

/** The bytes of the long texts from a row on, for as long as each starts where the last ended. */
function runLength(words: Int32Array, validity: Validity, first: number): number {
  let length = 0;
  for (let row = first; 4 * row < words.length; row++) {
    if (!isValid(validity, row) || words[4 * row] <= LONGEST_INLINE_TEXT) continue;
    const highDistance = words[4 * row + 3] - words[4 * first + 3];
    const lowDistance = (words[4 * row + 2] >>> 0) - (words[4 * first + 2] >>> 0);
    if (highDistance !== 0 || lowDistance !== length) break;
    length += words[4 * row];
  }
  return length;
}

/** Takes VARCHAR vectors of JSON. */
class NestedBuilder extends TextBuilder {
  constructor(
    private readonly type: 'list' | 'vector' | 'other',
    private readonly storage?: NestedStorage,
  ) {
    super();
  }

  override finish(rowCount: number): Column {
    const { texts } = this.dictionary;
    const entries = this.storage ? texts : texts.map(parseNested);
    const values = Array.from(this.codes.subarray(0, rowCount), (code) => entries[code] ?? null);
    return new ObjectColumn(this.type, values, this.storage);
  }
}
