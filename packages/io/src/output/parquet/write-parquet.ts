import { open, type FileHandle } from 'node:fs/promises';
import { SCALAR_TYPES } from '@featureloom/core/internal';
import type { Column, Relation, SlicedRows } from '@featureloom/engine/internal';
import type { WriteOptions, WriteSummary } from '../../options.js';
import { withCrew, type RunPieces } from '../../threads/crew.js';
import { checkWritable } from '../check-writable.js';
import { writeAtomically } from '../write-atomically.js';
import { mostChunkBytes, type Encoding } from './encode-chunks.js';
import { MAGIC, footer, rowGroup, type ChunkPlace, type Codec } from './metadata.js';
import { ROW_GROUP_ROWS, sliceColumn, storeTexts, type StoredColumn } from './stored-columns.js';
import type { Thrift } from './thrift.js';

/** Of a column's texts, which are joined into one string, and of those in one page. */
const MOST_CHARACTERS = { column: 2 ** 27, page: 2 ** 25 };
/** Threads encode chunks for so many bytes at a time, while the last round's are being written. */
const ROUND_BYTES = 1 << 25;

/** Whether `writeParquet` can write it. DuckDB writes the rest, at several times the cost. */
export function isPlainParquet(relation: Relation, options: WriteOptions): boolean {
  if (!hasPlainOptions(options)) return false;
  return relation.schema.every(({ name }) => {
    const column = relation.column(name);
    if (column.kind !== 'text') return column.kind !== 'object' && column.type !== 'unknown';
    const characters = column.dictionary.reduce((total, { length }) => total + length + 4, 0);
    const ofPage = Math.min(characters, ROW_GROUP_ROWS * longestText(column));
    return characters <= MOST_CHARACTERS.column && ofPage <= MOST_CHARACTERS.page;
  });
}

export function arePlainSlices(
  { schema, longestText: longest }: SlicedRows,
  options: WriteOptions,
): boolean {
  const isFlat = schema.every(({ type }) => (SCALAR_TYPES as readonly string[]).includes(type));
  return (
    isFlat && hasPlainOptions(options) && ROW_GROUP_ROWS * (longest + 4) <= MOST_CHARACTERS.page
  );
}

function hasPlainOptions({ compression = 'snappy', partitionBy = [] }: WriteOptions): boolean {
  return partitionBy.length === 0 && (compression === 'snappy' || compression === 'none');
}

/** A table as parts that follow one another. */
export interface ParquetRows extends Omit<Relation, 'column'> {
  readonly parts: Iterable<Relation>;
}

/** A row group at a time, whose columns are then read one by one. */
export function* partsOf(rows: SlicedRows): Generator<Relation> {
  for (let from = 0; from < rows.rowCount; from += ROW_GROUP_ROWS)
    yield rows.slice(from, Math.min(rows.rowCount, from + ROW_GROUP_ROWS));
}

function longestText(column: Column): number {
  const texts = column.kind === 'text' ? column.dictionary : [];
  return texts.reduce((longest, { length }) => Math.max(longest, length), 0);
}

/** Writes our columns as pages, which for numbers are little more than the same bytes. */
export async function writeParquet(
  relation: ParquetRows,
  path: string,
  options: WriteOptions,
): Promise<WriteSummary> {
  const { schema, rowCount } = relation;
  checkWritable(schema.map(({ name }) => name));
  const codec = (options.compression ?? 'snappy') as Codec;
  await writeAtomically(path, async (temporaryPath) => {
    const file = await open(temporaryPath, 'w');
    try {
      await withCrew(rowCount * schema.length, options, (run) =>
        new ParquetFile(file, relation, codec).write(run),
      );
    } finally {
      await file.close();
    }
  });
  return { rowCount, guardedCells: 0 };
}

class ParquetFile {
  readonly #groups: Thrift[] = [];
  /** Of the row group that is not complete yet. */
  #chunks: ChunkPlace[] = [];
  #size = MAGIC.length;
  #flushedSize = 0;
  #flushing: Promise<void> = Promise.resolve();

  constructor(
    private readonly file: FileHandle,
    private readonly relation: ParquetRows,
    private readonly codec: Codec,
  ) {}

  async write(run: RunPieces): Promise<void> {
    const { codec, relation } = this;
    let writing = this.#append([MAGIC]);
    try {
      for (const pieces of roundsOf(relation)) {
        // A failure is thrown where it is awaited, a round later.
        writing.catch(() => undefined);
        const chunks = await run('encodeChunks', { codec, pieces }, pieces.length);
        await writing;
        writing = this.#append(
          chunks.map(({ storedBytes }, piece) => pieces[piece].output.subarray(0, storedBytes)),
        );
        chunks.forEach((chunk, piece) => this.#record(chunk, pieces[piece].column.values.length));
      }
    } finally {
      await writing;
    }
    await this.#append([footer(relation.schema, this.#groups, relation.rowCount)]);
    await this.#flushing;
  }

  #record(chunk: Omit<ChunkPlace, 'start'>, rowCount: number): void {
    const { schema } = this.relation;
    this.#chunks.push({ ...chunk, start: this.#size });
    this.#size += chunk.storedBytes;
    if (this.#chunks.length < schema.length) return;
    this.#groups.push(rowGroup(schema, this.#chunks, rowCount, this.codec));
    this.#chunks = [];
  }

  async #append(parts: readonly Uint8Array[]): Promise<void> {
    const { bytesWritten } = await this.file.writev(parts);
    // A disk that fills up takes a part without an error, and fails only at the next write.
    if (bytesWritten < parts.reduce((total, { length }) => total + length, 0)) {
      await this.file.appendFile(Buffer.concat(parts).subarray(bytesWritten));
    }
    // The disk takes in what is written so far, which shortens the wait at the end.
    if (this.#size - this.#flushedSize < ROUND_BYTES) return;
    this.#flushedSize = this.#size;
    this.#flushing = this.#flushing.then(() => this.file.datasync());
    this.#flushing.catch(() => undefined);
  }
}

/** The chunks in the order of the file, each with its room in one of two buffers, which take turns. */
function* roundsOf({ parts }: ParquetRows): Generator<Encoding['pieces']> {
  const buffers = [new SharedArrayBuffer(ROUND_BYTES), new SharedArrayBuffer(ROUND_BYTES)];
  let pieces: Encoding['pieces'][number][] = [];
  let used = 0;
  for (const part of parts) {
    for (const [column, room] of chunksOf(part)) {
      if (used > 0 && used + room > buffers[0].byteLength) {
        yield pieces;
        [pieces, used] = [[], 0];
        buffers.reverse();
      }
      if (room > buffers[0].byteLength) buffers[0] = new SharedArrayBuffer(room);
      pieces.push({ column, output: new Uint8Array(buffers[0], used, room) });
      used += room;
    }
  }
  if (pieces.length > 0) yield pieces;
}

/** Each with the most bytes that it can take. A column is held only while a later row group needs it. */
function* chunksOf(part: Relation): Generator<[StoredColumn, number]> {
  const held: [StoredColumn, number][] = [];
  const prepare = (name: string): [StoredColumn, number] => {
    const column = part.column(name);
    // A character takes up to three bytes, and a text's length four.
    return [storedColumnOf(column), 3 * longestText(column) + 4];
  };
  for (let start = 0; start < part.rowCount; start += ROW_GROUP_ROWS) {
    for (const [index, { name }] of part.schema.entries()) {
      const [whole, longest] = held[index] ?? prepare(name);
      if (part.rowCount > ROW_GROUP_ROWS) held[index] = [whole, longest];
      const column = sliceColumn(whole, start, start + ROW_GROUP_ROWS);
      yield [column, mostChunkBytes(column, longest)];
    }
  }
}

function storedColumnOf(column: Column): StoredColumn {
  switch (column.kind) {
    case 'number':
      return { kind: 'number', type: column.type, values: column.values };
    case 'wide':
      return { kind: 'wide', values: column.values, nulls: column.nulls };
    case 'text':
      return { kind: 'text', values: column.codes, texts: storeTexts(column.dictionary) };
    case 'object':
      throw new TypeError('DuckDB writes nested values');
  }
}
