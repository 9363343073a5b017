// The field ids and constants are those of parquet.thrift, in Apache's parquet-format.
import { statSync } from 'node:fs';
import { expectPlain, ifPlain } from '../bytes/codecs.js';
import { readRange } from '../bytes/read-range.js';
import { durationUnits } from '../formats/parquet-durations.js';
import { columnsOfSchema, type SchemaColumn } from './flat-columns.js';
import { ThriftReader, asCount, asList, asText, type ThriftValue } from './thrift-reader.js';

const MAGIC = 'PAR1';
const TAIL_BYTES = 8;
const FILE = { schema: 2, rowCount: 3, rowGroups: 4, properties: 5, encryption: 8 };
const ROW_GROUP = { chunks: 1, rowCount: 3 };
const CHUNK = { otherFile: 1, metadata: 3 };
const METADATA = { codec: 4, valueCount: 5, size: 7, dataStart: 9, dictionaryStart: 11 };

/** One column of one row group. */
export interface Chunk {
  readonly path: string;
  readonly start: number;
  readonly size: number;
  readonly codec: number;
  readonly rowCount: number;
}

export interface Footer {
  readonly columns: readonly SchemaColumn[];
  readonly rowCount: number;
  /** Throws `NotPlain` where they do not add up. */
  chunksOf(leaf: number): Chunk[];
}

/** Undefined where it is damaged or encrypted. */
export function readFooter(path: string): Footer | undefined {
  return ifPlain(() => {
    const { size } = statSync(path);
    const tail = Buffer.alloc(TAIL_BYTES);
    expectPlain(size > TAIL_BYTES && readRange(path, size - TAIL_BYTES, tail));
    const start = size - TAIL_BYTES - tail.readUInt32LE();
    expectPlain(tail.toString('latin1', 4) === MAGIC && start >= MAGIC.length);
    const bytes = Buffer.alloc(tail.readUInt32LE());
    expectPlain(readRange(path, start, bytes));
    return footerOf(path, new ThriftReader(bytes).struct(), start);
  });
}

function footerOf(path: string, file: readonly ThriftValue[], dataEnd: number): Footer {
  const rowGroups = asList(file[FILE.rowGroups]).map(asList);
  const rowCounts = rowGroups.map((group) => asCount(group[ROW_GROUP.rowCount]));
  const rowCount = asCount(file[FILE.rowCount]);
  expectPlain(!file[FILE.encryption] && rowCount === rowCounts.reduce((sum, own) => sum + own, 0));
  const durations = durationsOf(asList(file[FILE.properties] ?? []));
  return {
    rowCount,
    columns: columnsOfSchema(asList(file[FILE.schema])).map(({ leaf, flat }) => ({
      leaf,
      flat: flat && durations.has(flat.name) ? undefined : flat,
    })),
    chunksOf: (leaf) =>
      rowGroups.flatMap((group, index) => {
        if (rowCounts[index] === 0) return [];
        const chunk = chunkOf(path, asList(asList(group[ROW_GROUP.chunks])[leaf]));
        expectPlain(chunk.rowCount === rowCounts[index] && chunk.start + chunk.size <= dataEnd);
        return chunk;
      }),
  };
}

function durationsOf(properties: readonly ThriftValue[]): ReadonlyMap<string, number> {
  const [, , schema] =
    properties.map(asList).find(([, key]) => asText(key) === 'ARROW:schema') ?? [];
  return schema === undefined ? new Map() : durationUnits(asText(schema));
}

function chunkOf(path: string, chunk: readonly ThriftValue[]): Chunk {
  expectPlain(chunk[CHUNK.otherFile] === undefined);
  const metadata = asList(chunk[CHUNK.metadata]);
  const dataStart = asCount(metadata[METADATA.dataStart]);
  // Some writers give 0 for a dictionary that is not there.
  const dictionaryStart = asCount(metadata[METADATA.dictionaryStart] ?? 0) || dataStart;
  return {
    path,
    start: Math.min(dataStart, dictionaryStart),
    size: asCount(metadata[METADATA.size]),
    codec: asCount(metadata[METADATA.codec]),
    rowCount: asCount(metadata[METADATA.valueCount]),
  };
}
