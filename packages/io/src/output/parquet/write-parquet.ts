import { open, type FileHandle } from 'node:fs/promises';
import type { Relation } from '@featureloom/engine/internal';
import type { WriteOptions, WriteSummary } from '../../options.js';
import { checkWritable } from '../check-writable.js';
import { writeAtomically } from '../write-atomically.js';
import { ColumnEncoder, type EncodedChunk, type FlatColumn } from './encode-column.js';
import { MAGIC, footer, pageHeader, rowGroup } from './metadata.js';
import type { ChunkPlace, Codec, Statistics } from './metadata.js';
import { ROW_GROUP_ROWS } from './number-batch.js';
import type { Thrift } from './thrift.js';

/** In characters. A dictionary of such texts stays within the 2 GB of a page. */
const LONGEST_TEXT = 4096;
/** Columns that Node's threads compress and write while the next is encoded. */
const COLUMNS_AT_ONCE = 8;

type Compress = (bytes: Uint8Array) => Promise<Uint8Array>;

interface StoredChunk {
  /** The header and the body of each page. */
  readonly parts: readonly Uint8Array[];
  readonly plainBytes: number;
  readonly statistics: Statistics;
}

/** Whether `writeParquet` can write it. DuckDB writes the rest, at several times the cost. */
export function isPlainParquet(relation: Relation, options: WriteOptions): boolean {
  const { compression = 'snappy', partitionBy = [] } = options;
  if (partitionBy.length > 0 || (compression !== 'snappy' && compression !== 'none')) return false;
  return relation.schema.every(({ name }) => {
    const column = relation.column(name);
    if (column.kind === 'text')
      return column.dictionary.every(({ length }) => length <= LONGEST_TEXT);
    return column.kind !== 'object' && column.type !== 'unknown';
  });
}

/** Writes our columns as pages, which for numbers are little more than the same bytes. */
export async function writeParquet(
  relation: Relation,
  path: string,
  options: WriteOptions,
): Promise<WriteSummary> {
  checkWritable(relation.schema.map(({ name }) => name));
  const codec = (options.compression ?? 'snappy') as Codec;
  const compress: Compress =
    codec === 'snappy' ? (await import('snappy')).compress : (bytes) => Promise.resolve(bytes);
  await writeAtomically(path, async (temporaryPath) => {
    const file = await open(temporaryPath, 'w');
    try {
      await new ParquetFile(file, codec, compress).write(relation, options.signal);
    } finally {
      await file.close();
    }
  });
  return { rowCount: relation.rowCount, guardedCells: 0 };
}

class ParquetFile {
  readonly #encoders = Array.from({ length: COLUMNS_AT_ONCE }, () => new ColumnEncoder());
  #size = 0;

  constructor(
    private readonly file: FileHandle,
    private readonly codec: Codec,
    private readonly compress: Compress,
  ) {}

  async write(relation: Relation, signal?: AbortSignal): Promise<void> {
    const { schema, rowCount } = relation;
    const columns = schema.map(({ name }) => relation.column(name) as FlatColumn);
    const groups: Thrift[] = [];
    await this.#append([MAGIC]);
    for (let start = 0; start < rowCount; start += ROW_GROUP_ROWS) {
      const end = Math.min(start + ROW_GROUP_ROWS, rowCount);
      const places = await this.#writeChunks(columns, start, end, signal);
      groups.push(rowGroup(schema, places, end - start, this.codec));
    }
    await this.#append([footer(schema, groups, rowCount)]);
  }

  async #writeChunks(
    columns: readonly FlatColumn[],
    start: number,
    end: number,
    signal?: AbortSignal,
  ): Promise<ChunkPlace[]> {
    const written: Promise<ChunkPlace>[] = [];
    try {
      for (const [index, column] of columns.entries()) {
        // An encoder is free again once its last chunk is in the file.
        if (index >= COLUMNS_AT_ONCE) await written[index - COLUMNS_AT_ONCE];
        signal?.throwIfAborted();
        const chunk = this.#encoders[index % COLUMNS_AT_ONCE].encode(column, start, end);
        const turn = Promise.all([this.#store(chunk), written.at(-1)]);
        written.push(turn.then(([stored]) => this.#place(stored)));
        // A failure is passed down the line, and is thrown where the line is awaited.
        written[index].catch(() => undefined);
      }
      return await Promise.all(written);
    } finally {
      await Promise.allSettled(written);
    }
  }

  async #place({ parts, ...rest }: StoredChunk): Promise<ChunkPlace> {
    const start = this.#size;
    await this.#append(parts);
    const dataStart = start + sizeOf(parts.slice(0, -2));
    return { ...rest, start, dataStart, storedBytes: sizeOf(parts) };
  }

  async #store({ pages, statistics }: EncodedChunk): Promise<StoredChunk> {
    const bodies = await Promise.all(pages.map(({ bytes }) => this.compress(bytes)));
    const headers = pages.map((page, index) => pageHeader(page, bodies[index].length));
    return {
      parts: headers.flatMap((header, index) => [header, bodies[index]]),
      plainBytes: sizeOf(headers) + sizeOf(pages.map(({ bytes }) => bytes)),
      statistics,
    };
  }

  async #append(parts: readonly Uint8Array[]): Promise<void> {
    const { bytesWritten } = await this.file.writev(parts);
    // A disk that fills up takes a part without an error, and fails only at the next write.
    if (bytesWritten < sizeOf(parts)) {
      await this.file.appendFile(Buffer.concat(parts).subarray(bytesWritten));
    }
    this.#size += sizeOf(parts);
  }
}

function sizeOf(parts: readonly Uint8Array[]): number {
  return parts.reduce((total, { length }) => total + length, 0);
}
