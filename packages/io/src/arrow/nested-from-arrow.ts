import { ObjectColumn, clockText, lazyRelation, uuidText } from '@featureloom/engine/internal';
import type { Relation } from '@featureloom/engine/internal';
import { DataType, Precision, TimeUnit, Type, Vector, util } from 'apache-arrow';
import type { Data, Field, Table, Timestamp } from 'apache-arrow';
import { storageOf } from '../database/nested-json.js';
import { sqlName } from '../database/sql-text.js';

/** How an Arrow type is held: as one of DuckDB's, and each value that is not null as JSON. */
interface Encoding {
  readonly sqlType: string;
  readonly over: (data: Data) => (row: number) => string;
}

export const EXTENSION_KEY = 'ARROW:extension:name';
const INTEGER_TYPES = { 8: 'TINYINT', 16: 'SMALLINT', 32: 'INTEGER', 64: 'BIGINT' };
const TEXT_TYPES = [Type.Utf8, Type.LargeUtf8, Type.Utf8View];
const BINARY_TYPES = [Type.Binary, Type.LargeBinary, Type.BinaryView, Type.FixedSizeBinary];
const SECONDS_PER_DAY = 86_400n;

/** A table's relation, in which nested and binary columns keep their types for writing. */
export function withNestedTypes(relation: Relation, table: Table): Relation {
  const encodings = new Map(
    table.schema.fields.map((field, index) => {
      const isKept = relation.schema[index].type === 'other' || isJson(field);
      return [field.name, isKept ? encodingOf(field) : undefined];
    }),
  );
  const schema = relation.schema.map(({ name, type }) => ({
    name,
    type: encodings.get(name) ? 'other' : type,
  }));
  return lazyRelation(schema, relation.rowCount, (name) => {
    const encoding = encodings.get(name);
    if (!encoding) return relation.column(name);
    const texts = jsonOfAll(encoding, table.getChild(name)!);
    const values = texts.map((json) => (json === 'null' ? null : json));
    return new ObjectColumn('other', values, storageOf(encoding.sqlType));
  });
}

/** DuckDB's type for a column that is of type `other` here. */
export function nestedSqlType(field: Field): string {
  return storageOf(encodingOf(field)?.sqlType ?? 'JSON').sqlType;
}

function isJson({ metadata }: Field): boolean {
  return metadata.get(EXTENSION_KEY) === 'arrow.json';
}

function orNull({ over }: Encoding, data: Data): (row: number) => string {
  const jsonAt = over(data);
  return (row) => (data.getValid(row) ? jsonAt(row) : 'null');
}

function jsonOfAll(encoding: Encoding, vector: Vector): string[] {
  return (vector.data as readonly Data[]).flatMap((data) => {
    const jsonAt = orNull(encoding, data);
    return Array.from({ length: data.length }, (_, row) => jsonAt(row));
  });
}

/** Undefined where DuckDB has no such type. */
function encodingOf(field: Field): Encoding | undefined {
  const type = field.type as DataType;
  if (DataType.isDictionary(type)) return dictionaryEncoding(field, type.dictionary as DataType);
  if (!type.children?.length) return leafEncoding(field) ?? timeEncoding(type);
  const fields = DataType.isMap(type) ? type.children[0].type.children : type.children;
  const children = fields.flatMap((child) => encodingOf(child) ?? []);
  if (children.length < fields.length || DataType.isUnion(type)) return undefined;
  if (DataType.isMap(type)) return mapEncoding(children);
  if (DataType.isStruct(type)) return structEncoding(fields, children);
  return listEncoding(children[0], DataType.isFixedSizeList(type) ? type.listSize : undefined);
}

function dictionaryEncoding(field: Field, type: DataType): Encoding | undefined {
  const entries = encodingOf(field.clone({ type }));
  if (!entries) return undefined;
  const over: Encoding['over'] = ({ dictionary, values }) => {
    const texts = jsonOfAll(entries, dictionary!);
    return (row) => texts[Number((values as Int32Array)[row])];
  };
  return { sqlType: entries.sqlType, over };
}

function itemsOf(data: Data, row: number, jsonAt: (item: number) => string, size?: number): string {
  const offsets = data.valueOffsets as Int32Array | BigInt64Array;
  const start = size === undefined ? Number(offsets[row]) : row * size;
  const length = size ?? Number(offsets[row + 1]) - start;
  return Array.from({ length }, (_, item) => jsonAt(start + item)).join();
}

function listEncoding(item: Encoding, size: number | undefined): Encoding {
  const over: Encoding['over'] = (data) => {
    const itemAt = orNull(item, data.children[0]);
    return (row) => `[${itemsOf(data, row, itemAt, size)}]`;
  };
  return { sqlType: `${item.sqlType}[${size || ''}]`, over };
}

function mapEncoding([key, value]: readonly Encoding[]): Encoding {
  const over: Encoding['over'] = (data) => {
    const [keys, values] = data.children[0].children;
    const [keyAt, valueAt] = [orNull(key, keys), orNull(value, values)];
    const asName = (json: string): string => (json.startsWith('"') ? json : JSON.stringify(json));
    return (row) => `{${itemsOf(data, row, (item) => `${asName(keyAt(item))}:${valueAt(item)}`)}}`;
  };
  return { sqlType: `MAP(${key.sqlType}, ${value.sqlType})`, over };
}

function structEncoding(fields: readonly Field[], children: readonly Encoding[]): Encoding {
  const keys = fields.map(({ name }) => JSON.stringify(name));
  const over: Encoding['over'] = (data) => {
    const readers = children.map((child, index) => orNull(child, data.children[index]));
    return (row) => `{${readers.map((jsonAt, index) => `${keys[index]}:${jsonAt(row)}`).join()}}`;
  };
  const types = fields.map(({ name }, index) => `${sqlName(name)} ${children[index].sqlType}`);
  return { sqlType: `STRUCT(${types.join(', ')})`, over };
}

/** By the value that apache-arrow gives. */
function decoded<Value>(sqlType: string, toJson: (value: Value) => string): Encoding {
  const over: Encoding['over'] = (data) => {
    const vector = new Vector([data]);
    return (row) => toJson(vector.get(row) as Value);
  };
  return { sqlType, over };
}

/** By the count of units that is stored, which apache-arrow would round. */
function counted(sqlType: string, toText: (count: bigint) => string): Encoding {
  const over: Encoding['over'] = (data) => (row) =>
    `"${toText(BigInt((data.values as Int32Array | BigInt64Array)[row]))}"`;
  return { sqlType, over };
}

function leafEncoding(field: Field): Encoding | undefined {
  const type = field.type as DataType;
  if (isJson(field)) return decoded('JSON', String);
  if (field.metadata.get(EXTENSION_KEY) === 'arrow.uuid')
    return decoded('UUID', (bytes: Uint8Array) => `"${uuidText(bytes)}"`);
  if (DataType.isNull(type)) return decoded('"NULL"', String);
  if (DataType.isBool(type)) return decoded('BOOLEAN', String);
  if (DataType.isDuration(type)) return decoded('BIGINT', String);
  if (DataType.isInt(type))
    return decoded(`${type.isSigned ? '' : 'U'}${INTEGER_TYPES[type.bitWidth]}`, String);
  if (DataType.isFloat(type))
    return decoded(type.precision === Precision.DOUBLE ? 'DOUBLE' : 'FLOAT', floatJson);
  if (DataType.isDecimal(type) && type.precision <= 38 && type.scale >= 0) {
    const sqlType = `DECIMAL(${type.precision},${type.scale})`;
    return decoded(sqlType, (words: Uint32Array) => decimalJson(words, type.scale));
  }
  if (TEXT_TYPES.includes(type.typeId)) return decoded('VARCHAR', (text) => JSON.stringify(text));
  return BINARY_TYPES.includes(type.typeId) ? decoded('BLOB', bytesJson) : undefined;
}

function timeEncoding(type: DataType): Encoding | undefined {
  if (DataType.isDate(type))
    return decoded('DATE', (milliseconds: number) => `"${dayText(milliseconds)}"`);
  if (DataType.isTime(type)) {
    const sqlType = type.unit === TimeUnit.NANOSECOND ? 'TIME_NS' : 'TIME';
    return counted(sqlType, (ticks) => clockText(Number(ticks), type.unit));
  }
  if (DataType.isTimestamp(type)) return timestampEncoding(type);
  if (!DataType.isInterval(type)) return undefined;
  return decoded('INTERVAL', (parts: Int32Array) => `"${intervalText(parts, type.unit)}"`);
}

function timestampEncoding({ unit, timezone }: Timestamp): Encoding {
  const perDay = SECONDS_PER_DAY * 1000n ** BigInt(unit);
  const wallType = unit === TimeUnit.NANOSECOND ? 'TIMESTAMP_NS' : 'TIMESTAMP';
  return counted(timezone ? 'TIMESTAMP WITH TIME ZONE' : wallType, (ticks) => {
    const ofDay = ((ticks % perDay) + perDay) % perDay;
    const day = dayText(Number(((ticks - ofDay) / perDay) * SECONDS_PER_DAY) * 1000);
    if (Number(ticks) ** 2 >= 2 ** 126) return ticks > 0 ? 'infinity' : '-infinity';
    return `${day} ${clockText(Number(ofDay), unit)}${timezone ? '+00' : ''}`;
  });
}

function dayText(milliseconds: number): string {
  const date = new Date(milliseconds);
  if (Number.isNaN(date.getTime())) return milliseconds > 0 ? 'infinity' : '-infinity';
  return date.toISOString().replace(/^\+0*|T.*/g, '');
}

/** Arrow's units are years and months, days and milliseconds, or months, days and nanoseconds. */
function intervalText([first, second, low, high]: Int32Array, unit: number): string {
  if (unit === 0) return `${first} years ${second} months`;
  if (unit === 1) return `${first} days ${second} milliseconds`;
  const nanos = (BigInt(high) << 32n) + BigInt(low >>> 0);
  return `${first} months ${second} days ${nanos / 1000n} microseconds`;
}

function floatJson(value: number): string {
  return Object.is(value, -0) ? '-0.0' : String(value);
}

function decimalJson(words: Uint32Array, scale: number): string {
  const [, sign, whole] = /^(-?)(.*)/.exec(util.bigNumToString(util.BN.new(words, true)))!;
  const digits = whole.padStart(scale + 1, '0');
  return sign + (scale === 0 ? digits : `${digits.slice(0, -scale)}.${digits.slice(-scale)}`);
}

/** As DuckDB writes bytes. */
function bytesJson(bytes: Uint8Array): string {
  const escape = (letter: string): string =>
    `\\x${letter.charCodeAt(0).toString(16).toUpperCase().padStart(2, '0')}`;
  return JSON.stringify(
    Buffer.from(bytes)
      .toString('latin1')
      .replace(/[^ -~]|["'\\]/g, escape),
  );
}
