// The field ids and constants are those of parquet.thrift, in Apache's parquet-format.
import { expectPlain, type Pointer, type Codecs } from '../bytes/codecs.js';
import { readRange } from '../bytes/read-range.js';
import type { Zstandard } from '../bytes/zstandard.js';
import { HEADER, pageAt } from './checksums.js';
import type { Chunk } from './footer.js';
import { asCount, asList, type ThriftValue } from './thrift-reader.js';

export const CODECS = { none: 0, snappy: 1, zstd: 6 };
export const ENCODINGS = { plain: 0, oldDictionary: 2, runs: 3, dictionary: 8 };
export const PAGE_TYPES = { data: 0, dictionary: 2, dataV2: 3 };

export interface Bytes {
  readonly start: Pointer;
  readonly end: Pointer;
}

export interface OpenedPage {
  readonly isDictionary: boolean;
  /** With the nulls. */
  readonly count: number;
  readonly encoding: number;
  /** The runs that say which rows have a value, if the column may have nulls. */
  readonly levels?: Bytes;
  readonly values: Bytes;
}

/** Reads and decompresses the pages of column chunks. A page lasts until the next one. */
export class PageReader {
  constructor(
    private readonly codecs: Codecs,
    private readonly zstandard: Zstandard | undefined,
  ) {}

  *pagesOf({ path, start, size, codec }: Chunk, isOptional: boolean): Generator<OpenedPage> {
    const { codecs } = this;
    const first = codecs.room('chunk', size);
    expectPlain(readRange(path, start, codecs.bytes(first, size)));
    for (let position = 0; position < size;) {
      const { header, start: from, end } = pageAt(codecs.bytes(first, size), position);
      const stored = { start: first + from, end: first + end };
      position = end;
      yield header[HEADER.type] === PAGE_TYPES.dataV2
        ? this.#pageOfVersion2(header, stored, codec, isOptional)
        : this.#page(header, stored, codec, isOptional);
    }
  }

  #page(header: ThriftValue[], stored: Bytes, codec: number, isOptional: boolean): OpenedPage {
    const isDictionary = header[HEADER.type] === PAGE_TYPES.dictionary;
    expectPlain(isDictionary || header[HEADER.type] === PAGE_TYPES.data);
    const [, count, encoding, levelEncoding] = asList(
      header[isDictionary ? HEADER.dictionary : HEADER.data],
    );
    const page = { isDictionary, count: asCount(count), encoding: asCount(encoding) };
    const { start, end } = this.#decompress(stored, codec, asCount(header[HEADER.size]));
    if (isDictionary || !isOptional) return { ...page, values: { start, end } };
    const levels = this.afterLength({ start, end });
    expectPlain(levelEncoding === ENCODINGS.runs);
    return { ...page, levels, values: { start: levels.end, end } };
  }

  /** Its levels come before the compressed part. */
  #pageOfVersion2(
    header: ThriftValue[],
    stored: Bytes,
    codec: number,
    isOptional: boolean,
  ): OpenedPage {
    const [, count, , , encoding, levelBytes, repeatBytes, isCompressed] = asList(
      header[HEADER.dataV2],
    );
    const start = stored.start + asCount(repeatBytes);
    const levels = { start, end: start + asCount(levelBytes) };
    const size = asCount(header[HEADER.size]) - (levels.end - stored.start);
    expectPlain(levels.end <= stored.end);
    const ownCodec = isCompressed === false || levels.end === stored.end ? CODECS.none : codec;
    return {
      isDictionary: false,
      count: asCount(count),
      encoding: asCount(encoding),
      levels: isOptional ? levels : undefined,
      values: this.#decompress({ start: levels.end, end: stored.end }, ownCodec, size),
    };
  }

  /** The bytes whose 32-bit length stands at the start. */
  afterLength({ start, end }: Bytes): Bytes {
    const own = { start: start + 4, end: start + 4 + this.codecs.bytes(start, 4).readUInt32LE() };
    expectPlain(own.end <= end);
    return own;
  }

  #decompress({ start, end }: Bytes, codec: number, size: number): Bytes {
    const { codecs } = this;
    if (codec === CODECS.none) {
      expectPlain(end - start === size);
      return { start, end };
    }
    const target = codecs.room('page', size);
    if (codec === CODECS.snappy) expectPlain(codecs.loops.decompress(start, end, target, size));
    else {
      const bytes = codec === CODECS.zstd && this.#unzstd(codecs.bytes(start, end - start), size);
      expectPlain(bytes && bytes.length === size);
      codecs.bytes(target, size).set(bytes);
    }
    return { start: target, end: target + size };
  }

  #unzstd(frame: Uint8Array, size: number): Uint8Array | undefined {
    try {
      return this.zstandard!.decompress(frame, { defaultHeapSize: size });
    } catch {
      return undefined;
    }
  }
}
