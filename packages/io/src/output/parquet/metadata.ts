// The field ids and constants are those of parquet.thrift, in Apache's parquet-format.
import { microsOfInstant, storedDay } from '@featureloom/core/internal';
import type { ColumnType, Field, ScalarType } from '@featureloom/core/internal';
import { CODECS, ENCODINGS, PAGE_TYPES } from '../../parquet/pages.js';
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
const OPTIONAL = 1;

export type Codec = 'none' | 'snappy';

/** A page of `codes` refers to the `dictionary` page before it. */
export type PageKind = 'values' | 'dictionary' | 'codes';

interface Sizes {
  readonly storedBytes: number;
  readonly plainBytes: number;
}

/** One column of a row group. */
export interface StoredChunk extends Sizes {
  /** Above 0 where a dictionary comes first. */
  readonly dataOffset: number;
  readonly nullCount: number;
  /** The least and the greatest value. Readers skip row groups by them. */
  readonly bounds?: readonly [number, number];
}

export interface ChunkPlace extends StoredChunk {
  readonly start: number;
}

/** `valueCount` includes the nulls. */
export function pageHeader(
  page: Sizes & { kind: PageKind; valueCount: number },
): readonly number[] {
  const { kind, valueCount, plainBytes, storedBytes } = page;
  const encoding = int32(kind === 'codes' ? ENCODINGS.dictionary : ENCODINGS.plain);
  const values = { 1: int32(valueCount), 2: encoding };
  const levels = int32(ENCODINGS.runs);
  const own =
    kind === 'dictionary'
      ? { 1: int32(PAGE_TYPES.dictionary), 7: struct(values) }
      : { 1: int32(PAGE_TYPES.data), 5: struct({ ...values, 3: levels, 4: levels }) };
  return struct({ ...own, 2: int32(plainBytes), 3: int32(storedBytes) }).bytes;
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
  const { nullCount, bounds } = chunk;
  const hasDictionary = chunk.dataOffset > 0;
  const { plain, runs, dictionary } = ENCODINGS;
  const metadata = struct({
    1: int32(PHYSICAL_TYPES[field.type as ScalarType]),
    2: list([plain, runs, ...(hasDictionary ? [dictionary] : [])].map(int32)),
    3: list([binary(field.name)]),
    4: int32(CODECS[codec]),
    5: int64(rowCount),
    6: int64(chunk.plainBytes),
    7: int64(chunk.storedBytes),
    9: int64(chunk.start + chunk.dataOffset),
    11: hasDictionary ? int64(chunk.start) : undefined,
    12: struct({
      3: int64(nullCount),
      5: bounds && binary(plainValue(field.type, bounds[1])),
      // The format asks for −0 as a lower bound of zero.
      6: bounds && binary(plainValue(field.type, bounds[0] || -0)),
    }),
  });
  return struct({ 2: int64(0), 3: metadata });
}

function plainValue(type: ColumnType, value: number): Uint8Array {
  if (type === 'boolean') return Uint8Array.of(value);
  if (type === 'date') return new Uint8Array(Int32Array.of(storedDay(value)).buffer);
  const wide = type === 'float' ? Float64Array.of(value) : BigInt64Array.of(microsOfInstant(value));
  return new Uint8Array(wide.buffer);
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
