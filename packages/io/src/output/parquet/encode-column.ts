import { microsOfInstant, storedDay } from '@featureloom/core/internal';
import type {
  NumberColumn,
  NumberType,
  TextColumn,
  WideIntegerColumn,
} from '@featureloom/engine/internal';
import type { ParquetPage, Statistics } from './metadata.js';
import { ROW_GROUP_ROWS, distanceBytes, loadNumbers, plainBytes } from './number-batch.js';
import type { NumberBatch } from './number-batch.js';
import { varint } from './thrift.js';

/** A dictionary of integers pays where each entry stands for so many values. */
const LEAST_USES = 8;
/** Room before a page's values for its bit per row and their headers. A multiple of 8. */
const LEVEL_BYTES = ROW_GROUP_ROWS / 8 + 16;

export type FlatColumn = NumberColumn | WideIntegerColumn | TextColumn;

export interface EncodedChunk {
  readonly pages: readonly ParquetPage[];
  readonly statistics: Statistics;
}

/** Encodes a column's rows as pages, in one buffer that the next call overwrites. */
export class ColumnEncoder {
  readonly #bytes = new Uint8Array(LEVEL_BYTES + ROW_GROUP_ROWS * 8);
  readonly #integers = new BigInt64Array(this.#bytes.buffer, LEVEL_BYTES);
  readonly #codes = new Uint16Array(this.#bytes.buffer, LEVEL_BYTES);
  /** A bit for each row, set where it has a value. */
  readonly #present = new Uint8Array(ROW_GROUP_ROWS / 8);

  encode(column: FlatColumn, start: number, end: number): EncodedChunk {
    this.#present.fill(0xff);
    if (column.kind === 'text') return this.#texts(column.codes.subarray(start, end), column);
    if (column.kind === 'wide') return this.#wideIntegers(column, start, end);
    return this.#numbers(column.values.subarray(start, end), column.type);
  }

  #numbers(values: Float64Array, type: NumberType): EncodedChunk {
    const batch = loadNumbers(values, this.#present);
    const { count, least, greatest } = batch;
    const bounds = count > 0 ? encodeBounds(type, least, greatest) : undefined;
    const statistics = { nullCount: values.length - count, bounds };
    if (type === 'integer' && count > 0 && (greatest - least + 1) * LEAST_USES <= count) {
      return { pages: this.#smallRange(batch, values.length), statistics };
    }
    const plain = plainBytes(type, count);
    this.#bytes.set(plain, LEVEL_BYTES);
    return { pages: [this.#page('values', values.length, count, plain.length)], statistics };
  }

  /** Integers that lie close together, as counts do, are codes into the list of their whole range. */
  #smallRange(batch: NumberBatch, rowCount: number): ParquetPage[] {
    const { count, least, greatest } = batch;
    const valueCount = greatest - least + 1;
    const width = valueCount <= 256 ? 1 : 2;
    this.#bytes.set(distanceBytes(batch, width), LEVEL_BYTES);
    loadNumbers(new Float64Array(valueCount).map((_, code) => least + code));
    const bytes = plainBytes('integer', valueCount).slice();
    return [{ kind: 'dictionary', valueCount, bytes }, this.#codePage(rowCount, count, width)];
  }

  #wideIntegers({ values, nulls }: WideIntegerColumn, start: number, end: number): EncodedChunk {
    let count = 0;
    for (let row = 0; row < end - start; row++) {
      if (nulls?.[start + row]) this.#present[row >> 3] &= ~(1 << (row & 7));
      else this.#integers[count++] = values[start + row];
    }
    const page = this.#page('values', end - start, count, count * 8);
    return { pages: [page], statistics: { nullCount: end - start - count } };
  }

  /** A row group's dictionary has only the texts that its rows use. */
  #texts(codes: Int32Array, { dictionary }: TextColumn): EncodedChunk {
    const ownCodes = new Map<number, number>();
    const texts: string[] = [];
    let count = 0;
    for (let row = 0; row < codes.length; row++) {
      const code = codes[row];
      if (code < 0) {
        this.#present[row >> 3] &= ~(1 << (row & 7));
        continue;
      }
      let own = ownCodes.get(code);
      if (own === undefined) ownCodes.set(code, (own = texts.push(dictionary[code]) - 1));
      this.#codes[count++] = own;
    }
    const statistics = { nullCount: codes.length - count };
    if (count === 0) return { pages: [this.#page('values', codes.length, 0, 0)], statistics };
    return { pages: [dictionaryPage(texts), this.#codePage(codes.length, count, 2)], statistics };
  }

  /** Codes of `width` bytes are packed in groups of eight, and after their width in bits. */
  #codePage(rowCount: number, count: number, width: number): ParquetPage {
    const groups = Math.ceil(count / 8);
    const size = groups * 8 * width;
    this.#bytes.fill(0, LEVEL_BYTES + count * width, LEVEL_BYTES + size);
    return this.#page('codes', rowCount, count, size, [8 * width, ...packedRun(groups)]);
  }

  /** Puts before the values which rows have one: the length of that, and a run of bits. */
  #page(
    kind: ParquetPage['kind'],
    rowCount: number,
    count: number,
    size: number,
    lead: number[] = [],
  ): ParquetPage {
    const groups = Math.ceil(rowCount / 8);
    const isFull = count === rowCount;
    const run = isFull ? [...varint(2 * rowCount), 1] : packedRun(groups);
    const bits = this.#present.subarray(0, isFull ? 0 : groups);
    const length = run.length + bits.length;
    const first = LEVEL_BYTES - lead.length - length - 4;
    this.#bytes.set([length & 0xff, length >> 8, 0, 0, ...run], first);
    this.#bytes.set(bits, first + 4 + run.length);
    this.#bytes.set(lead, LEVEL_BYTES - lead.length);
    return { kind, valueCount: rowCount, bytes: this.#bytes.subarray(first, LEVEL_BYTES + size) };
  }
}

function packedRun(groupsOfEight: number): number[] {
  return varint(2 * groupsOfEight + 1);
}

function dictionaryPage(texts: readonly string[]): ParquetPage {
  const bytes = Buffer.alloc(texts.reduce((total, text) => total + 4 + Buffer.byteLength(text), 0));
  let end = 0;
  for (const text of texts) {
    const length = bytes.write(text, end + 4);
    end = bytes.writeUInt32LE(length, end) + length;
  }
  return { kind: 'dictionary', valueCount: texts.length, bytes };
}

function encodeBounds(type: NumberType, least: number, greatest: number): Statistics['bounds'] {
  const encode = (value: number): Uint8Array => {
    if (type === 'boolean') return Uint8Array.of(value);
    if (type === 'date') return new Uint8Array(Int32Array.of(storedDay(value)).buffer);
    const wide =
      type === 'float' ? Float64Array.of(value) : BigInt64Array.of(microsOfInstant(value));
    return new Uint8Array(wide.buffer);
  };
  // The format asks for −0 as a lower bound of zero.
  return [encode(least === 0 ? -0 : least), encode(greatest)];
}
