import {
  FeatureloomError,
  TimeZone,
  isFarInstant,
  microsOfInstant,
  quote,
  storedDay,
  within,
} from '@featureloom/core/internal';
import * as arrow from 'apache-arrow';
import type { Column, NumberColumn, ObjectColumn, TextColumn } from '../columns/column.js';
import { LIST_STORAGE_TYPES } from '../columns/lists.js';
import { keepHistory } from '../runner/history.js';
import { wordsOf } from './arrow-layout.js';
import { toRelation, type TableInput } from './to-relation.js';

/**
 * A table as Arrow, with types that follow from its columns' types and never from their values:
 * Int64, Float64, Bool, dictionaries of Utf8, DateDay, and timestamps in microseconds of UTC.
 *
 * @example
 * const bytes = tableToIPC(toArrow(features));
 */
export function toArrow(
  table: TableInput,
  options: { readonly timeZone?: string } = {},
): arrow.Table {
  const relation = toRelation(table, new TimeZone(options.timeZone ?? 'UTC'));
  const children = relation.schema.map(({ name }) =>
    within({ place: `column ${quote(name)}` }, () => dataOf(relation.column(name))),
  );
  const fields = relation.schema.map(
    ({ name }, index) => new arrow.Field(name, children[index].type, true),
  );
  const type = new arrow.Struct(fields);
  const data = arrow.makeData({ type, length: relation.rowCount, nullCount: 0, children });
  return keepHistory(new arrow.Table(new arrow.RecordBatch(new arrow.Schema(fields), data)), table);
}

function dataOf(column: Column): arrow.Data {
  if (column.kind === 'object') return nestedData(column);
  if (column.type === 'unknown') {
    return arrow.makeData({ type: new arrow.Null(), length: column.length });
  }
  const nullBitmap = new Uint8Array(Math.ceil(column.length / 64) * 8);
  let nullCount = 0;
  for (let row = 0; row < column.length; row++) {
    if (column.cell(row) === null) nullCount++;
    else nullBitmap[row >> 3] |= 1 << (row & 7);
  }
  const shape = { length: column.length, nullCount, nullBitmap };
  if (column.kind === 'text') return textData(column, shape);
  if (column.kind === 'number') return numberData(column, shape);
  return arrow.makeData({ ...shape, type: new arrow.Int64(), data: column.values });
}

interface Shape {
  readonly length: number;
  readonly nullCount: number;
  readonly nullBitmap: Uint8Array;
}

function textData({ codes, dictionary: texts }: TextColumn, shape: Shape): arrow.Data {
  // Only used entries go out: the others may come from rows that were filtered away.
  const used: string[] = [];
  const recoding = new Int32Array(texts.length).fill(-1);
  const data = codes.map((code) => {
    if (code < 0) return 0;
    if (recoding[code] < 0) recoding[code] = used.push(texts[code]) - 1;
    return recoding[code];
  });
  const type = new arrow.Dictionary(new arrow.Utf8(), new arrow.Int32());
  const dictionary = arrow.vectorFromArray(used, new arrow.Utf8());
  return arrow.makeData({ ...shape, type, data, dictionary });
}

function numberData({ type, values }: NumberColumn, shape: Shape): arrow.Data {
  switch (type) {
    case 'boolean': {
      const data = new Uint8Array(shape.nullBitmap.length);
      values.forEach((value, row) => (data[row >> 3] |= value << (row & 7)));
      return arrow.makeData({ ...shape, type: new arrow.Bool(), data });
    }
    case 'date':
      return arrow.makeData({
        ...shape,
        type: new arrow.DateDay(),
        data: new Int32Array(values.map(storedDay)),
      });
    case 'timestamp': {
      const timestamp = new arrow.TimestampMicrosecond('UTC');
      return arrow.makeData({ ...shape, type: timestamp, data: toInt64(values) });
    }
    case 'integer':
      return arrow.makeData({ ...shape, type: new arrow.Int64(), data: toInt64(values) });
    default:
      return arrow.makeData({ ...shape, type: new arrow.Float64(), data: values });
  }
}

/** Only instants can be beyond 2^53 here. */
function toInt64(values: Float64Array): BigInt64Array {
  const integers = new BigInt64Array(values.length);
  const words = wordsOf(integers);
  for (let row = 0; row < values.length; row++) {
    words[2 * row] = values[row];
    words[2 * row + 1] = Math.floor(values[row] / 2 ** 32);
    if (isFarInstant(values[row])) integers[row] = microsOfInstant(values[row]);
  }
  return integers;
}

const listOf = (item: arrow.DataType): arrow.List =>
  new arrow.List(new arrow.Field('item', item, true));

function nestedTypeOf({ type, storage }: ObjectColumn): arrow.DataType {
  if (type === 'list') return listOf(new arrow.Utf8());
  if (type === 'vector') {
    return new arrow.Struct([
      new arrow.Field<arrow.DataType>('size', new arrow.Int32(), true),
      new arrow.Field('indices', listOf(new arrow.Int32()), true),
      new arrow.Field('values', listOf(new arrow.Float64()), true),
    ]);
  }
  if (storage?.sqlType === LIST_STORAGE_TYPES.float) return listOf(new arrow.Float64());
  if (storage?.sqlType === LIST_STORAGE_TYPES.integer) return listOf(new arrow.Int64());
  if (storage?.sqlType === LIST_STORAGE_TYPES.boolean) return listOf(new arrow.Bool());
  throw new FeatureloomError('TYPE_MISMATCH', 'Nested values of no fixed type cannot be Arrow', {
    fix: 'Drop the column first.',
  });
}

function nestedData(column: ObjectColumn): arrow.Data {
  const builder = arrow.makeBuilder<arrow.DataType>({
    type: nestedTypeOf(column),
    nullValues: [null, undefined],
  });
  const hasIntegers = column.storage?.sqlType === LIST_STORAGE_TYPES.integer;
  const asIntegers = (list: (number | string | null)[]): unknown[] =>
    list.map((item) => (item === null ? null : BigInt(item)));
  for (const value of column)
    builder.append(hasIntegers && Array.isArray(value) ? asIntegers(value as []) : value);
  return builder.finish().flush() as arrow.Data;
}
