import { isFarInstant, microsOfInstant, storedDay } from '@featureloom/core/internal';
import type { NumberType } from '@featureloom/engine/internal';
import { codecsOfThread, copyBytes, type Pointer } from '../../bytes/codecs.js';
import { ChunkWriter, LEVEL_BYTES, mostCompressedBytes } from './chunk-writer.js';
import type { Probes, ChunkRows } from './chunk-writer.js';
import { copyTexts, renumber, sizeOfTexts } from './chunk-texts.js';
import type { Codec, StoredChunk } from './metadata.js';
import { ROW_GROUP_ROWS, type StoredColumn, type StoredTexts } from './stored-columns.js';

/** A dictionary of integers pays where each entry stands for so many values. */
const LEAST_USES = 8;
/** The lowest byte of a float is mostly rounding, and the high bytes of an integer change least. */
const PROBES = {
  floats: { first: 1, step: 8 },
  longs: { first: 4, step: 8 },
  words: { first: 0, step: 4 },
  bytes: { first: 0, step: 1 },
} satisfies Record<string, Probes>;

/** Each piece is one column of one row group, with room for its pages. */
export interface Encoding {
  readonly codec: Codec;
  readonly pieces: readonly { readonly column: StoredColumn; readonly output: Uint8Array }[];
}

export function encodeChunks({ codec, pieces }: Encoding): (piece: number) => StoredChunk {
  return (piece) => new ChunkEncoder(codec, pieces[piece].output).encode(pieces[piece].column);
}

/** The most bytes that a chunk can take. `longest` is that of its column's texts. */
export function mostChunkBytes(column: StoredColumn, longest: number): number {
  const rowCount = column.values.length;
  const texts =
    column.kind === 'text' ? Math.min(column.texts.bytes.length, rowCount * longest) : 0;
  return mostCompressedBytes(256 + 8.25 * rowCount + texts);
}

class ChunkEncoder {
  readonly #codecs = codecsOfThread();
  readonly #values = this.#codecs.room('rows', LEVEL_BYTES + 8 * ROW_GROUP_ROWS) + LEVEL_BYTES;
  readonly #present = this.#codecs.room('present', ROW_GROUP_ROWS / 8);
  readonly #writer: ChunkWriter;

  constructor(codec: Codec, output: Uint8Array) {
    this.#writer = new ChunkWriter(this.#codecs, codec, output);
  }

  encode(column: StoredColumn): StoredChunk {
    const rowCount = column.values.length;
    const { count, bounds } =
      column.kind === 'number'
        ? this.#numbers(column.values, column.type)
        : column.kind === 'text'
          ? this.#texts(column.values, column.texts)
          : this.#wideIntegers(column.values, column.nulls);
    const { storedBytes, plainBytes, dataOffset } = this.#writer;
    return { storedBytes, plainBytes, dataOffset, nullCount: rowCount - count, bounds };
  }

  #numbers(floats: Float64Array, type: NumberType): Survey {
    const codecs = this.#codecs;
    const { loops } = codecs;
    const [values, present, rowCount] = [this.#values, this.#present, floats.length];
    copyBytes(floats, codecs.floats(values, rowCount));
    const { least, most: greatest, hasNull } = codecs.extentOf(values, rowCount);
    const count = hasNull ? loops.dropNulls(values, rowCount, present) : rowCount;
    const rows = { rowCount, count, present };
    if (type === 'float' || count === 0) this.#addWide(rows, PROBES.floats);
    else if (type === 'boolean') this.#booleans(rows);
    else if (type === 'date') this.#days(rows);
    else if (type === 'integer' && (greatest - least + 1) * LEAST_USES <= count)
      this.#smallRange(rows, least, greatest);
    else this.#longs(rows, isFarInstant(least) || isFarInstant(greatest));
    return { count, bounds: count > 0 ? [least, greatest] : undefined };
  }

  #booleans(rows: ChunkRows): void {
    const { loops } = this.#codecs;
    loops.toWords(this.#values, rows.count, 0);
    this.#writer.addValues(
      this.#values,
      loops.pack(this.#values, rows.count, 1),
      rows,
      PROBES.words,
    );
  }

  #days(rows: ChunkRows): void {
    const floats = this.#codecs.floats(this.#values, rows.count);
    const words = this.#codecs.words(this.#values, rows.count);
    for (let index = 0; index < rows.count; index++) words[index] = storedDay(floats[index]);
    this.#writer.addValues(this.#values, 4 * rows.count, rows, PROBES.words);
  }

  #longs(rows: ChunkRows, isFar: boolean): void {
    const floats = this.#codecs.floats(this.#values, rows.count);
    if (isFar) this.#longsAt(this.#values, rows.count).set(Array.from(floats, microsOfInstant));
    else this.#codecs.loops.toLongs(this.#values, rows.count);
    this.#addWide(rows, PROBES.longs);
  }

  /** Adds values of 64 bits, as codes if they repeat enough. */
  #addWide(rows: ChunkRows, probes: Probes): void {
    const codecs = this.#codecs;
    const entries = codecs.room('entries', 8 * ROW_GROUP_ROWS);
    const codes = codecs.room('own codes', LEVEL_BYTES + 4 * ROW_GROUP_ROWS) + LEVEL_BYTES;
    const size = codecs.loops.encodeValues(this.#values, rows.count, codes, entries);
    if (size === 0) return this.#writer.addValues(this.#values, 8 * rows.count, rows, probes);
    this.#writer.addDictionary(entries, 8 * size, size, probes);
    this.#writer.addCodes(codes, size, rows);
  }

  /** Integers that lie close together, as counts do, are codes into the list of their whole range. */
  #smallRange(rows: ChunkRows, least: number, greatest: number): void {
    const codecs = this.#codecs;
    const size = greatest - least + 1;
    const entries = codecs.room('entries', 8 * size);
    const floats = codecs.floats(entries, size);
    for (let code = 0; code < size; code++) floats[code] = least + code;
    codecs.loops.toLongs(entries, size);
    this.#writer.addDictionary(entries, 8 * size, size, PROBES.longs);
    codecs.loops.toWords(this.#values, rows.count, least);
    this.#writer.addCodes(this.#values, size, rows);
  }

  #wideIntegers(values: BigInt64Array, nulls: Uint8Array | undefined): Survey {
    const longs = this.#longsAt(this.#values, values.length);
    const present = this.#codecs.bytes(this.#present, ROW_GROUP_ROWS / 8).fill(0xff);
    let count = 0;
    for (let row = 0; row < values.length; row++) {
      if (nulls?.[row]) present[row >> 3] &= ~(1 << (row & 7));
      else longs[count++] = values[row];
    }
    const rows = { rowCount: values.length, count, present: this.#present };
    this.#addWide(rows, PROBES.longs);
    return { count };
  }

  /** A row group's dictionary has only the texts that its rows use. */
  #texts(codes: Int32Array, texts: StoredTexts): Survey {
    const codecs = this.#codecs;
    const present = codecs.bytes(this.#present, ROW_GROUP_ROWS / 8).fill(0xff);
    const own = codecs.words(this.#values, codes.length);
    const { count, used } = renumber(codes, texts.starts.length, own, present);
    const rows = { rowCount: codes.length, count, present: this.#present };
    if (count === 0) {
      this.#writer.addValues(this.#values, 0, rows, PROBES.bytes);
      return { count };
    }
    const size = sizeOfTexts(used, texts.starts);
    const entries = codecs.room('entries', size);
    copyTexts(used, texts, new DataView(codecs.loops.memory.buffer, entries));
    this.#writer.addDictionary(entries, size, used.length, PROBES.bytes);
    this.#writer.addCodes(this.#values, used.length, rows);
    return { count };
  }

  #longsAt(address: Pointer, count: number): BigInt64Array {
    return new BigInt64Array(this.#codecs.loops.memory.buffer, address, count);
  }
}

type Survey = { readonly count: number } & Pick<StoredChunk, 'bounds'>;
