import { FeatureloomError, isTemporal, quote, type Schema } from '@featureloom/core/internal';
import { toArrow } from '@featureloom/engine';
import {
  NumberColumn,
  isTypedList,
  relationOf,
  takeColumn,
  toTable,
} from '@featureloom/engine/internal';
import type { Column, Relation, TextColumn } from '@featureloom/engine/internal';
import type { StagedTable } from '@featureloom/sql/internal';
import * as arrow from 'apache-arrow';
import type { SparkJobOptions } from '../connect/session.js';
import type { ClusterScratch, Stored } from './scratch.js';

/** Well under the 128 MB that a server accepts in one message. */
const CHUNK_BYTES = 16 * 1024 * 1024;
/** Spark plans slowly over many rows that are part of the plan itself. */
const MOST_INLINE_CELLS = 20_000;
/** The driver decodes each chunk on one thread, and this process can make the next meanwhile. */
const CHUNKS_AT_ONCE = 3;
const ROW_NUMBER = 'row_position';

interface Chunk {
  readonly arrow: Uint8Array;
  readonly cells: number;
}

/**
 * Sends rows to the cluster a chunk at a time. Columns travel by position, as Spark's names ignore
 * case, and with a row number that keeps their order.
 */
export async function upload(
  scratch: ClusterScratch,
  schema: Schema,
  parts: Iterable<Relation> | AsyncIterable<Relation>,
  options: SparkJobOptions,
): Promise<StagedTable> {
  const stored = await storeAll(scratch, encodeAll(schema, parts, options), options);
  const selects = stored.map(({ from }) => `SELECT * FROM ${from}`);
  return {
    from: stored.length === 1 ? stored[0].from : `(${selects.join(' UNION ALL ')})`,
    columns: new Map(
      schema.map(({ name, type }, position) => [
        name,
        type === 'unknown' ? 'NULL' : `c${position}`,
      ]),
    ),
    order: [ROW_NUMBER],
    drop: () => dropAll(stored),
  };
}

async function storeAll(
  scratch: ClusterScratch,
  chunks: AsyncIterable<Chunk>,
  { signal }: SparkJobOptions,
): Promise<Stored[]> {
  const stores: Promise<Stored>[] = [];
  try {
    for await (const { arrow, cells } of chunks) {
      const isTiny = stores.length === 0 && cells <= MOST_INLINE_CELLS;
      const store = scratch[isTiny ? 'name' : 'store']({ inline: { arrow } }, { signal });
      // Its failure is met when its turn comes.
      store.catch(() => undefined);
      stores.push(store);
      await stores.at(-CHUNKS_AT_ONCE);
    }
    return await Promise.all(stores);
  } catch (error) {
    const settled = await Promise.allSettled(stores);
    const stored = settled.flatMap((one) => (one.status === 'fulfilled' ? one.value : []));
    await Promise.allSettled([dropAll(stored)]);
    throw error;
  }
}

async function dropAll(stored: readonly Stored[]): Promise<void> {
  for (const chunk of stored) await chunk.drop();
}

async function* encodeAll(
  schema: Schema,
  parts: Iterable<Relation> | AsyncIterable<Relation>,
  { onProgress, task = 'Uploading' }: SparkJobOptions,
): AsyncGenerator<Chunk> {
  let firstRow = 0;
  for await (const part of parts) {
    const columns = schema.map(({ name }) => part.column(name));
    schema.forEach(({ name }, index) => checkColumn(name, columns[index]));
    for (const rows of chunksOf(columns, part.rowCount)) {
      onProgress?.({ task, fraction: (rows[0] ?? 0) / (part.rowCount || 1) });
      yield { arrow: encode(columns, rows, firstRow), cells: rows.length * columns.length };
    }
    firstRow += part.rowCount;
  }
}

function checkColumn(name: string, column: Column): void {
  if (column.type === 'other' && !isTypedList(column)) {
    const problem = `Column ${quote(name)} holds nested values, which cannot be uploaded`;
    throw new FeatureloomError('TYPE_MISMATCH', problem, {
      fix: 'Drop the column, or put the table on the cluster as Parquet.',
    });
  }
  if (column.kind !== 'number' || !isTemporal(column.type)) return;
  if (!column.values.some((time) => Math.abs(time) === Infinity)) return;
  const problem = `Column ${quote(name)} holds the ${column.type} "infinity", which Spark lacks`;
  throw new FeatureloomError('INVALID_DATA', problem, {
    fix: 'Replace it with null, or with a far day such as 9999-12-31.',
  });
}

/** Runs of rows of about `CHUNK_BYTES` each. An empty table has one. */
function* chunksOf(columns: readonly Column[], rowCount: number): Generator<Int32Array> {
  const varying = columns.filter(({ kind }) => kind === 'text' || kind === 'object');
  let start = 0;
  do {
    let end = start;
    for (let bytes = 0; end < rowCount && bytes < CHUNK_BYTES; end++) {
      bytes += 8 * (columns.length + 1);
      for (const column of varying) bytes += roughBytes(column.cell(end));
    }
    yield Int32Array.from({ length: end - start }, (_, offset) => start + offset);
    start = end;
  } while (start < rowCount);
}

function roughBytes(cell: unknown): number {
  return typeof cell === 'string' ? cell.length : JSON.stringify(cell).length;
}

function encode(columns: readonly Column[], rows: Int32Array, firstRow: number): Uint8Array {
  const rowNumbers = Float64Array.from(rows, (row) => firstRow + row);
  const vectors = columns
    .map((column, position): [string, Column] => [`c${position}`, takeColumn(column, rows)])
    .filter(([, column]) => column.type !== 'unknown')
    .concat([[ROW_NUMBER, new NumberColumn('integer', rowNumbers)]]);
  const fields: arrow.Field[] = [];
  const children = vectors.map(([name, column]) => {
    const data = column.kind === 'text' ? plainText(column) : dataOf(column);
    fields.push(new arrow.Field(name, data.type, true));
    return data;
  });
  const type = new arrow.Struct(fields);
  const data = arrow.makeData({ type, length: rows.length, nullCount: 0, children });
  return arrow.tableToIPC(new arrow.Table(new arrow.RecordBatch(new arrow.Schema(fields), data)));
}

function dataOf(column: Column): arrow.Data {
  const table = toArrow(toTable(relationOf(['c'], [column], column.length)));
  return table.getChildAt(0)!.data[0] as arrow.Data;
}

/** Spark does not read Arrow's dictionaries. */
function plainText({ codes, dictionary }: TextColumn): arrow.Data {
  const encoded = new Map<number, Buffer>();
  const valueOffsets = new Int32Array(codes.length + 1);
  const nullBitmap = new Uint8Array(Math.ceil(codes.length / 64) * 8);
  const texts: Buffer[] = [];
  codes.forEach((code, row) => {
    valueOffsets[row + 1] = valueOffsets[row];
    if (code < 0) return;
    if (!encoded.has(code)) encoded.set(code, Buffer.from(dictionary[code]));
    const text = encoded.get(code)!;
    texts.push(text);
    valueOffsets[row + 1] += text.length;
    nullBitmap[row >> 3] |= 1 << (row & 7);
  });
  const shape = { length: codes.length, nullCount: codes.length - texts.length, nullBitmap };
  const data = new Uint8Array(Buffer.concat(texts));
  return arrow.makeData({ ...shape, type: new arrow.Utf8(), valueOffsets, data });
}
