// The field ids and constants are those of parquet.thrift, in Apache's parquet-format.
import type { Field, ScalarType } from '@featureloom/core/internal';
import { binary, flag, int32, int64, list, struct, type Thrift } from './thrift.js';

export const MAGIC = Buffer.from('PAR1');

const PHYSICAL_TYPES: Readonly<Record<ScalarType, number>> = {
  boolean: 0,
  date: 1,
  integer: 2,
  timestamp: 2,
  float: 5,
  string: 6,
};
/** `converted_type`, for older readers, and `logicalType`. Timestamps are microseconds in UTC. */
const ANNOTATIONS: Partial<Record<ScalarType, () => Record<number, Thrift>>> = {
  string: () => ({ 6: int32(0), 10: struct({ 1: struct() }) }),
  date: () => ({ 6: int32(6), 10: struct({ 6: struct() }) }),
  timestamp: () => ({
    6: int32(10),
    10: struct({ 8: struct({ 1: flag(true), 2: struct({ 2: struct() }) }) }),
  }),
};
const ENCODINGS = { plain: 0, runs: 3, dictionary: 8 };
const PAGE_TYPES = { data: 0, dictionary: 2 };
const CODECS = { none: 0, snappy: 1 };
const OPTIONAL = 1;

export type Codec = keyof typeof CODECS;

export interface ParquetPage {
  /** A page of `codes` refers to the `dictionary` page before it. */
  readonly kind: 'values' | 'dictionary' | 'codes';
  /** With the nulls. */
  readonly valueCount: number;
  readonly bytes: Uint8Array;
}

export interface Statistics {
  readonly nullCount: number;
  /** The least and the greatest value, encoded as in a page. Readers skip row groups by them. */
  readonly bounds?: readonly [Uint8Array, Uint8Array];
}

/** Where one column of a row group is in the file. */
export interface ChunkPlace {
  readonly start: number;
  /** After `start` where a dictionary comes first. */
  readonly dataStart: number;
  readonly storedBytes: number;
  readonly plainBytes: number;
  readonly statistics: Statistics;
}

export function pageHeader(
  { kind, valueCount, bytes }: ParquetPage,
  storedBytes: number,
): Uint8Array {
  const encoding = int32(kind === 'codes' ? ENCODINGS.dictionary : ENCODINGS.plain);
  const values = { 1: int32(valueCount), 2: encoding };
  const levels = int32(ENCODINGS.runs);
  const own =
    kind === 'dictionary'
      ? { 1: int32(PAGE_TYPES.dictionary), 7: struct(values) }
      : { 1: int32(PAGE_TYPES.data), 5: struct({ ...values, 3: levels, 4: levels }) };
  return Uint8Array.from(struct({ ...own, 2: int32(bytes.length), 3: int32(storedBytes) }).bytes);
}

export function rowGroup(
  schema: readonly Field[],
  chunks: readonly ChunkPlace[],
  rowCount: number,
  codec: Codec,
): Thrift {
  return struct({
    1: list(chunks.map((chunk, index) => columnChunk(schema[index], chunk, rowCount, codec))),
    2: int64(chunks.reduce((total, { plainBytes }) => total + plainBytes, 0)),
    3: int64(rowCount),
  });
}

function columnChunk(field: Field, chunk: ChunkPlace, rowCount: number, codec: Codec): Thrift {
  const { nullCount, bounds } = chunk.statistics;
  const hasDictionary = chunk.dataStart > chunk.start;
  const { plain, runs, dictionary } = ENCODINGS;
  const metadata = struct({
    1: int32(PHYSICAL_TYPES[field.type as ScalarType]),
    2: list([plain, runs, ...(hasDictionary ? [dictionary] : [])].map(int32)),
    3: list([binary(field.name)]),
    4: int32(CODECS[codec]),
    5: int64(rowCount),
    6: int64(chunk.plainBytes),
    7: int64(chunk.storedBytes),
    9: int64(chunk.dataStart),
    11: hasDictionary ? int64(chunk.start) : undefined,
    12: struct({
      3: int64(nullCount),
      5: bounds && binary(bounds[1]),
      6: bounds && binary(bounds[0]),
    }),
  });
  return struct({ 2: int64(0), 3: metadata });
}

/** All that follows the last row group. */
export function footer(
  schema: readonly Field[],
  rowGroups: readonly Thrift[],
  rowCount: number,
): Uint8Array {
  const root = struct({ 4: binary('schema'), 5: int32(schema.length) });
  const elements = schema.map(({ name, type }) =>
    struct({
      1: int32(PHYSICAL_TYPES[type as ScalarType]),
      3: int32(OPTIONAL),
      4: binary(name),
      ...ANNOTATIONS[type as ScalarType]?.(),
    }),
  );
  const { bytes } = struct({
    1: int32(1),
    2: list([root, ...elements]),
    3: int64(rowCount),
    4: list(rowGroups),
    6: binary('Featureloom'),
    // Each column is ordered as its type says. Without this, readers ignore the bounds.
    7: list(schema.map(() => struct({ 1: struct() }))),
  });
  const length = Buffer.alloc(4);
  length.writeUInt32LE(bytes.length);
  return Buffer.concat([Uint8Array.from(bytes), length, MAGIC]);
}
