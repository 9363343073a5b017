import { isAscii, isUtf8 } from 'node:buffer';
import { createReadStream, createWriteStream } from 'node:fs';
import { stat } from 'node:fs/promises';
import { pipeline as connect } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { createGunzip } from 'node:zlib';
import { FeatureloomError, type WarningHandler } from '@featureloom/core/internal';
import { showPath } from '../files/file-error.js';
import { isGzipped } from '../files/format.js';
import type { ScratchFolder } from '../files/scratch.js';
import {
  EncodingCensus,
  UTF_8,
  decoderOf,
  fittedEncodingWarning,
  guessedEncodingWarning,
  statedEncoding,
  undecodable,
} from './encoding.js';

export interface TextFileOptions {
  readonly encoding?: string;
  readonly isEncodingFitted?: boolean;
  readonly guessedEncodings?: Set<string>;
  readonly onWarning: WarningHandler;
  readonly signal?: AbortSignal;
}

export interface Head {
  readonly text: string;
  readonly isWhole: boolean;
  /** Whether DuckDB can read the file, as far as its start shows. */
  readonly isUtf8: boolean;
}

const BLOCK_BYTES = 1 << 16;

/** The last few lines of a UTF-8 file, of which the first may be cut. */
export async function readEnd(path: string): Promise<string> {
  const start = Math.max(0, (await stat(path)).size - BLOCK_BYTES);
  return Buffer.concat((await createReadStream(path, { start }).toArray()) as Buffer[]).toString();
}

/** A data file of text, of any size and encoding, gzipped or not. */
export class TextFile {
  #plainPath: string | undefined;

  constructor(
    readonly path: string,
    private readonly scratch: ScratchFolder,
    private readonly options: TextFileOptions,
  ) {}

  /** The text of about the first `byteCount` bytes. */
  async head(byteCount: number): Promise<Head> {
    const blocks: Buffer[] = [];
    let length = 0;
    for await (const block of this.#lineBlocks()) {
      blocks.push(block);
      length += block.length;
      if (length > byteCount) break;
    }
    const bytes = Buffer.concat(blocks);
    const stated = statedEncoding(bytes, this.options.encoding);
    const encoding = (stated ?? UTF_8) === UTF_8 ? await this.#census([bytes], stated) : stated!;
    const text = decoderOf(encoding)(bytes);
    if (text?.slice(0, 1000).includes('\0') ?? (!stated && bytes.includes(0))) {
      throw new FeatureloomError(
        'INVALID_DATA',
        `${showPath(this.path)} has NUL bytes, and so is not a text file`,
        {
          fix: 'Give a CSV, Parquet, Arrow, JSON or .xlsx file, or set "format" or "encoding".',
        },
      );
    }
    if (text === null) throw undecodable(this.path, encoding);
    return { text, isWhole: length <= byteCount, isUtf8: encoding === UTF_8 };
  }

  /** All of the text, a part at a time. */
  async *parts(): AsyncGenerator<string> {
    const encoding = await this.#encoding();
    const decode = decoderOf(encoding);
    const check = (text: string | null): string => {
      if (text === null) throw undecodable(this.path, encoding);
      return text;
    };
    for await (const block of this.#blocks()) yield check(decode(block));
    yield check(decode());
  }

  /** A file with the same bytes, unzipped. DuckDB reads gzip on one thread and skips its checksum. */
  async plainPath(): Promise<string> {
    this.#plainPath ??= (await isGzipped(this.path)) ? await this.save(this.#blocks()) : this.path;
    return this.#plainPath;
  }

  async byteCount(): Promise<number> {
    return (await stat(await this.plainPath())).size;
  }

  /** Writes a temporary file. */
  async save(parts: AsyncIterable<string | Buffer>): Promise<string> {
    const path = this.scratch.newPath('text');
    await pipeline(parts, createWriteStream(path));
    return path;
  }

  async #encoding(): Promise<string> {
    let stated: string | undefined;
    let isFirst = true;
    for await (const block of this.#lineBlocks()) {
      if (isFirst) stated = statedEncoding(block, this.options.encoding);
      isFirst = false;
      if (this.options.isEncodingFitted && stated === this.options.encoding)
        await this.#warnIfUtf8();
      if (stated && stated !== UTF_8) return stated;
      if (isUtf8(block)) continue;
      const encoding = await this.#census(this.#lineBlocks(), stated);
      this.options.onWarning(guessedEncodingWarning(this.path));
      this.options.guessedEncodings?.add(encoding);
      return encoding;
    }
    return UTF_8;
  }

  async #warnIfUtf8(): Promise<void> {
    let hasAccents = false;
    for await (const block of this.#lineBlocks()) {
      if (!isUtf8(block)) return;
      hasAccents ||= !isAscii(block);
    }
    if (hasAccents)
      this.options.onWarning(fittedEncodingWarning(this.path, this.options.encoding!));
  }

  async #census(blocks: AsyncIterable<Buffer> | Buffer[], stated?: string): Promise<string> {
    const census = new EncodingCensus();
    for await (const block of blocks) census.add(block);
    return census.conclude(this.path, stated);
  }

  async *#blocks(): AsyncGenerator<Buffer> {
    const path = this.#plainPath ?? this.path;
    const isZipped = await isGzipped(path);
    const file = createReadStream(path, { highWaterMark: BLOCK_BYTES });
    const unzip = (): NodeJS.ReadableStream =>
      connect(file, createGunzip({ chunkSize: BLOCK_BYTES }), () => undefined);
    for await (const block of isZipped ? unzip() : file) {
      this.options.signal?.throwIfAborted();
      yield block as Buffer;
    }
  }

  /** Blocks that end with a line, or in a very long line with an ASCII byte. */
  async *#lineBlocks(): AsyncGenerator<Buffer> {
    let rest = Buffer.alloc(0);
    for await (const block of this.#blocks()) {
      const bytes = Buffer.concat([rest, block]);
      const end = bytes.lastIndexOf(0x0a) + 1 || bytes.findLastIndex((byte) => byte < 0x80) + 1;
      rest = bytes.subarray(end);
      if (end > 0) yield bytes.subarray(0, end);
    }
    if (rest.length > 0) yield rest;
  }
}
