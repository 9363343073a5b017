import type { Extent } from '@featureloom/engine/internal';
import { codecsOfThread, copyBytes, expectPlain, ifPlain } from '../bytes/codecs.js';
import type { Pointer, Codecs } from '../bytes/codecs.js';
import { copyEntries } from '../bytes/dictionary-entries.js';
import { loadZstandard, type Zstandard } from '../bytes/zstandard.js';
import type { FlatColumn, Storage } from './flat-columns.js';
import type { Chunk } from './footer.js';
import { CODECS, ENCODINGS, PageReader } from './pages.js';
import type { Bytes, OpenedPage } from './pages.js';

export interface PlacedChunk extends Chunk, Pick<FlatColumn, 'isOptional' | 'storage'> {
  /** The row of the table at which it starts. */
  readonly firstRow: number;
}

export interface Decoding {
  /** Floats, or for text its codes. */
  readonly targets: readonly (Float64Array | Int32Array)[];
  /** All chunks of a text column are one piece, since they share a dictionary. */
  readonly pieces: readonly { readonly target: number; readonly chunks: readonly PlacedChunk[] }[];
}

/** Undefined where the column is left to DuckDB. */
export type Decoded =
  { readonly entries?: Uint8Array; readonly extents?: readonly Extent[] } | undefined;

const BYTES_OF_FORM = { bit: 1 / 8, word: 4, single: 4, long: 8, nanos: 8, double: 8, text: 4 };

export async function decodeChunks({
  targets,
  pieces,
}: Decoding): Promise<(piece: number) => Decoded> {
  const hasZstandard = pieces.some(({ chunks }) =>
    chunks.some(({ codec }) => codec === CODECS.zstd),
  );
  const zstandard = hasZstandard ? await loadZstandard() : undefined;
  return (piece) => {
    const { target, chunks } = pieces[piece];
    return ifPlain(() => new ColumnDecoder(targets[target], zstandard).decode(chunks));
  };
}

/** Decodes pages straight into a column, and keeps dictionary codes as codes. */
class ColumnDecoder {
  readonly #codecs: Codecs = codecsOfThread();
  readonly #reader: PageReader;
  /** Of a text column. */
  readonly #texts: Pointer | undefined;
  /** The chunk's dictionary page, as floats or as codes in `#texts`. */
  #table = { address: 0, size: 0 };
  readonly #extents: Extent[] = [];

  constructor(
    private readonly target: Float64Array | Int32Array,
    zstandard: Zstandard | undefined,
  ) {
    this.#reader = new PageReader(this.#codecs, zstandard);
    if (target instanceof Int32Array) this.#texts = this.#codecs.emptyDictionary();
  }

  decode(chunks: readonly PlacedChunk[]): Decoded {
    for (const chunk of chunks) this.#decodeChunk(chunk);
    return this.#texts
      ? { entries: copyEntries(this.#codecs, this.#texts) }
      : { extents: this.#extents };
  }

  #decodeChunk(chunk: PlacedChunk): void {
    const end = chunk.firstRow + chunk.rowCount;
    let row = chunk.firstRow;
    this.#table.size = 0;
    for (const page of this.#reader.pagesOf(chunk, chunk.isOptional)) {
      if (page.isDictionary) {
        expectPlain(page.encoding === ENCODINGS.plain || page.encoding === ENCODINGS.oldDictionary);
        this.#table = { address: this.#codecs.room('table', 8 * page.count), size: page.count };
        this.#readPlain(chunk.storage, page.values, page.count, this.#table.address);
        continue;
      }
      expectPlain(row + page.count <= end);
      if (page.count > 0) copyBytes(this.#readRows(chunk.storage, page), this.target.subarray(row));
      row += page.count;
    }
    expectPlain(row === end);
  }

  #readRows(storage: Storage, page: OpenedPage): Float64Array | Int32Array {
    const codecs = this.#codecs;
    const rowCount = page.count;
    const levels = codecs.room('levels', 4 * rowCount);
    const count = page.levels ? this.#readLevels(page.levels, levels, rowCount) : rowCount;
    const values = codecs.room('values', 8 * rowCount);
    if (count > 0) this.#readValues(storage, page, count, values);
    const spread = this.#texts ? 'spreadWords' : 'spreadFloats';
    if (count < rowCount) codecs.loops[spread](values, count, levels, rowCount);
    if (this.#texts) return codecs.words(values, rowCount);
    this.#extents.push(codecs.extentOf(values, rowCount));
    return codecs.floats(values, rowCount);
  }

  /** Gives the number of rows that have a value. */
  #readLevels({ start, end }: Bytes, levels: Pointer, rowCount: number): number {
    const { loops } = this.#codecs;
    expectPlain(loops.readRuns(start, end, 1, levels, rowCount));
    const count = loops.countOnes(levels, rowCount);
    expectPlain(count >= 0);
    return count;
  }

  #readValues(
    storage: Storage,
    { encoding, values }: OpenedPage,
    count: number,
    target: Pointer,
  ): void {
    if (encoding === ENCODINGS.plain) return this.#readPlain(storage, values, count, target);
    const { loops } = this.#codecs;
    const codes = this.#texts ? target : this.#codecs.room('codes', 4 * count);
    if (encoding === ENCODINGS.runs && storage.form === 'bit') {
      const { start, end } = this.#reader.afterLength(values);
      expectPlain(loops.readRuns(start, end, 1, codes, count));
      return expectPlain(loops.widenWords(codes, count, target, 1));
    }
    expectPlain(encoding === ENCODINGS.dictionary || encoding === ENCODINGS.oldDictionary);
    const [width] = this.#codecs.bytes(values.start, 1);
    expectPlain(loops.readRuns(values.start + 1, values.end, width, codes, count));
    const { address, size } = this.#table;
    expectPlain(
      this.#texts
        ? loops.lookUpWords(codes, count, address, size)
        : loops.lookUpFloats(codes, count, address, size, target),
    );
  }

  #readPlain(storage: Storage, { start, end }: Bytes, count: number, target: Pointer): void {
    const { loops } = this.#codecs;
    const { form, limit = 1, factor = 1, divisor } = storage;
    expectPlain(count * BYTES_OF_FORM[form] <= end - start);
    if (form === 'text') expectPlain(loops.encodeTexts(this.#texts!, start, end, count, target));
    else if (form === 'long') expectPlain(loops.widenLongs(start, count, target, factor));
    else if (form === 'nanos') expectPlain(loops.widenNanos(start, count, target));
    else if (form === 'word') expectPlain(loops.widenWords(start, count, target, limit));
    else if (form === 'single') loops.widenSingles(start, count, target);
    else if (form === 'double')
      copyBytes(this.#codecs.bytes(start, 8 * count), this.#codecs.bytes(target, 8 * count));
    else {
      const bits = this.#codecs.room('codes', 4 * count);
      loops.unpack(start, 1, bits, count);
      loops.widenWords(bits, count, target, limit);
    }
    if (divisor) loops.divide(target, count, divisor);
  }
}
