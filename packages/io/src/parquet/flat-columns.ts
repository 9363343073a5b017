// The field ids and constants are those of parquet.thrift, in Apache's parquet-format.
import { asCount, asList, asText, type ThriftValue } from './thrift-reader.js';

/** How a column's stored values become floats or texts. */
export interface Storage {
  readonly form: 'bit' | 'word' | 'long' | 'nanos' | 'single' | 'double' | 'text';
  /** Of a word: a value further from zero is left to DuckDB. */
  readonly limit?: number;
  /** Of a long: what turns it into microseconds. */
  readonly factor?: number;
  /** Of a decimal. */
  readonly divisor?: number;
}

/** A column that is not nested and has one of the everyday types. */
export interface FlatColumn {
  readonly name: string;
  /** As DuckDB calls it. */
  readonly sqlType: string;
  readonly time: 'instant' | 'wall' | null;
  readonly isOptional: boolean;
  readonly storage: Storage;
}

type Typing = Pick<FlatColumn, 'sqlType' | 'storage'> & Partial<Pick<FlatColumn, 'time'>>;

const FIELDS = { type: 1, repetition: 3, name: 4, children: 5, converted: 6, scale: 7, digits: 8 };
const LOGICAL_FIELD = 10;
const PHYSICAL_TYPES = ['BOOLEAN', 'INT32', 'INT64', 'INT96', 'FLOAT', 'DOUBLE', 'BYTE_ARRAY'];
const REPETITIONS = { required: 0, optional: 1 };
/** The older way to say what values mean, which most writers give beside the logical type. */
const CONVERTED: Readonly<Record<number, string>> = {
  ...{ 0: 'text', 5: 'decimal', 6: 'date', 9: 'instant millis', 10: 'instant micros' },
  ...{ 11: 'uint8', 12: 'uint16', 15: 'int8', 16: 'int16', 17: 'int32', 18: 'int64' },
};
const LOGICAL = { text: 1, decimal: 5, date: 6, timestamp: 8, integer: 10 };
const TIME_UNITS = [undefined, 'millis', 'micros', 'nanos'];
/** A float holds every decimal of so many digits. */
const EXACT_DIGITS = 15;

const word = (sqlType: string, limit: number): Typing => ({
  sqlType,
  storage: { form: 'word', limit },
});
const BIGINT: Typing = { sqlType: 'BIGINT', storage: { form: 'long' } };
const INSTANT = { sqlType: 'TIMESTAMP WITH TIME ZONE', time: 'instant' } as const;
const WALL_TIME = { sqlType: 'TIMESTAMP', time: 'wall' } as const;

/** By physical type and meaning. */
const TYPINGS: Readonly<Record<string, Typing | undefined>> = {
  'BOOLEAN plain': { sqlType: 'BOOLEAN', storage: { form: 'bit' } },
  'INT32 plain': word('INTEGER', 2 ** 31),
  'INT32 int32': word('INTEGER', 2 ** 31),
  'INT32 int16': word('SMALLINT', 2 ** 15),
  'INT32 int8': word('TINYINT', 2 ** 7),
  'INT32 uint16': word('USMALLINT', 2 ** 16),
  'INT32 uint8': word('UTINYINT', 2 ** 8),
  // The two days beyond stand for infinity.
  'INT32 date': word('DATE', 2 ** 31 - 2),
  'INT64 plain': BIGINT,
  'INT64 int64': BIGINT,
  'INT64 instant millis': { ...INSTANT, storage: { form: 'long', factor: 1000 } },
  'INT64 instant micros': { ...INSTANT, storage: { form: 'long' } },
  'INT64 wall millis': { ...WALL_TIME, storage: { form: 'long', factor: 1000 } },
  'INT64 wall micros': { ...WALL_TIME, storage: { form: 'long' } },
  'INT64 wall nanos': { sqlType: 'TIMESTAMP_NS', time: 'wall', storage: { form: 'nanos' } },
  'INT64 instant nanos': { ...INSTANT, storage: { form: 'nanos' } },
  'FLOAT plain': { sqlType: 'FLOAT', storage: { form: 'single' } },
  'DOUBLE plain': { sqlType: 'DOUBLE', storage: { form: 'double' } },
  'BYTE_ARRAY text': { sqlType: 'VARCHAR', storage: { form: 'text' } },
};

/** A file's top-level column. `leaf` is its place among the column chunks of a row group. */
export interface SchemaColumn {
  readonly leaf: number;
  readonly flat: FlatColumn | undefined;
}

/** The schema is a tree in a list: the root comes first, and a group's members follow it. */
export function columnsOfSchema(elements: readonly ThriftValue[]): SchemaColumn[] {
  const columns: SchemaColumn[] = [];
  let pending = 0;
  let leaf = 0;
  for (const element of elements.slice(1).map(asList)) {
    const childCount = asCount(element[FIELDS.children] ?? 0);
    if (pending === 0) columns.push({ leaf, flat: childCount ? undefined : flatColumnOf(element) });
    pending = Math.max(pending - 1, 0) + childCount;
    if (childCount === 0) leaf++;
  }
  return columns;
}

function flatColumnOf(element: readonly ThriftValue[]): FlatColumn | undefined {
  const physical = PHYSICAL_TYPES[element[FIELDS.type] as number];
  const meaning = meaningOf(element);
  const typing =
    meaning === 'decimal' ? decimalOf(physical, element) : TYPINGS[`${physical} ${meaning}`];
  const isOptional = element[FIELDS.repetition] === REPETITIONS.optional;
  if (!typing || !(isOptional || element[FIELDS.repetition] === REPETITIONS.required))
    return undefined;
  return { name: asText(element[FIELDS.name]), time: null, isOptional, ...typing };
}

function meaningOf(element: readonly ThriftValue[]): string | undefined {
  const converted = element[FIELDS.converted] as number | undefined;
  if (element[LOGICAL_FIELD] === undefined)
    return converted === undefined ? 'plain' : CONVERTED[converted];
  const logical = asList(element[LOGICAL_FIELD]);
  if (logical[LOGICAL.timestamp]) {
    const [, isUtc, unit] = asList(logical[LOGICAL.timestamp]);
    return `${isUtc ? 'instant' : 'wall'} ${TIME_UNITS[asList(unit).length - 1]}`;
  }
  const isKnown = Object.values(LOGICAL).some((id) => logical[id]);
  return isKnown ? CONVERTED[converted!] : undefined;
}

function decimalOf(physical: string, element: readonly ThriftValue[]): Typing | undefined {
  const [digits, scale] = [FIELDS.digits, FIELDS.scale].map((id) => asCount(element[id] ?? 0));
  const whole = TYPINGS[`${physical} plain`];
  if (!/^INT(32|64)$/.test(physical) || digits < 1 || digits > EXACT_DIGITS || scale > digits)
    return undefined;
  const storage = { ...whole!.storage, divisor: Number(`1e${scale}`) };
  return { sqlType: `DECIMAL(${digits},${scale})`, storage };
}
