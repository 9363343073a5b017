import type { ObjectColumn } from '@featureloom/engine/internal';
import * as arrow from 'apache-arrow';
import { parseExactly } from '../database/nested-json.js';
import { parseNestedType, type NestedType } from '../database/nested-type.js';
import { EXTENSION_KEY } from './nested-from-arrow.js';

/** A column or a part of one. Its values come from `parseExactly`. */
export interface ArrowPart {
  readonly data: arrow.Data;
  readonly extension?: string;
}

type Values = readonly unknown[];
type Entries = Readonly<Record<string, unknown>> | null;

const INTEGER_BITS = { TINYINT: 8, SMALLINT: 16, INTEGER: 32, BIGINT: 64 } as const;
const MILLISECONDS_PER_DAY = 86_400_000;

/** A column from a file in the type that it had there, or as JSON text if Arrow lacks that type. */
export function nestedToArrow({ values, storage }: ObjectColumn): ArrowPart {
  const texts = values as readonly (string | null)[];
  const type = parseNestedType(storage!.sqlType);
  if (partOf(type, []))
    return partOf(
      type,
      texts.map((json) => json && parseExactly(json)),
    )!;
  return { data: built(new arrow.Utf8(), texts, String), extension: 'arrow.json' };
}

export function fieldOf(
  name: string,
  { data, extension }: ArrowPart,
  nullable = true,
): arrow.Field<arrow.DataType> {
  const metadata = new Map(extension ? [[EXTENSION_KEY, extension]] : []);
  return new arrow.Field(name, data.type, nullable, metadata);
}

function partOf(type: NestedType, values: Values): ArrowPart | undefined {
  switch (type.kind) {
    case 'leaf':
      return leafPart(type.name, values);
    case 'list':
      return listPart(type.item, values as readonly (Values | null)[], type.size);
    case 'map':
      return mapPart(type.key, type.value, values as readonly Entries[]);
    case 'struct':
      return structPart(type.fields, values as readonly Entries[]);
  }
}

function shapeOf(values: Values): { length: number; nullCount: number; nullBitmap: Uint8Array } {
  const nullBitmap = arrow.util.packBools(values.map((value) => value !== null));
  const nullCount = values.filter((value) => value === null).length;
  return { length: values.length, nullCount, nullBitmap };
}

function offsetsOf(lists: readonly (Values | null)[]): Int32Array {
  const offsets = new Int32Array(lists.length + 1);
  lists.forEach((list, row) => (offsets[row + 1] = offsets[row] + (list?.length ?? 0)));
  return offsets;
}

function listPart(
  item: NestedType,
  lists: readonly (Values | null)[],
  size: number | undefined,
): ArrowPart | undefined {
  const items = partOf(
    item,
    lists.flatMap((list) => list ?? Array<null>(size ?? 0).fill(null)),
  );
  if (!items) return undefined;
  const [field, rest] = [fieldOf('item', items), { ...shapeOf(lists), child: items.data }];
  const data = size
    ? arrow.makeData({ ...rest, type: new arrow.FixedSizeList(size, field) })
    : arrow.makeData({ ...rest, type: new arrow.List(field), valueOffsets: offsetsOf(lists) });
  return { data };
}

function mapPart(
  key: NestedType,
  value: NestedType,
  maps: readonly Entries[],
): ArrowPart | undefined {
  const lists = maps.map((map) => map && Object.entries(map));
  const entries = lists.flatMap((list) => list ?? []);
  const keys = partOf(
    key,
    entries.map(([name]) => name.slice(1)),
  );
  const values = partOf(
    value,
    entries.map(([, own]) => own),
  );
  if (!keys || !values) return undefined;
  const fields = [fieldOf('key', keys, false), fieldOf('value', values)];
  const entry = new arrow.Struct<{ key: arrow.DataType; value: arrow.DataType }>(fields);
  const child = arrow.makeData({
    type: entry,
    length: entries.length,
    children: [keys.data, values.data],
  });
  const type = new arrow.Map_(new arrow.Field('entries', entry, false));
  return {
    data: arrow.makeData({ ...shapeOf(maps), type, valueOffsets: offsetsOf(lists), child }),
  };
}

function structPart(
  fields: ReadonlyMap<string, NestedType>,
  rows: readonly Entries[],
): ArrowPart | undefined {
  const parts = [...fields].flatMap(
    ([name, type]) =>
      partOf(
        type,
        rows.map((row) => row?.[`_${name}`] ?? null),
      ) ?? [],
  );
  if (parts.length < fields.size) return undefined;
  const type = new arrow.Struct(
    [...fields.keys()].map((name, index) => fieldOf(name, parts[index])),
  );
  return {
    data: arrow.makeData({ ...shapeOf(rows), type, children: parts.map(({ data }) => data) }),
  };
}

function leafPart(name: string, values: Values): ArrowPart | undefined {
  if (name === 'UUID') {
    const bytesOf = (text: string): Buffer => Buffer.from(text.replaceAll('-', ''), 'hex');
    return { data: built(new arrow.FixedSizeBinary(16), values, bytesOf), extension: 'arrow.uuid' };
  }
  const data = plainData(name, values) ?? numberData(name, values) ?? timeData(name, values);
  return data && { data };
}

function built(type: arrow.DataType, values: Values, parse: (text: string) => unknown): arrow.Data {
  const builder = arrow.makeBuilder({ type, nullValues: [null] });
  for (const value of values) builder.append(value === null ? null : parse(value as string));
  return builder.finish().flush() as arrow.Data;
}

/** Of a type that holds integers of so many bits, which apache-arrow's builders would round. */
function counted(
  type: arrow.DataType,
  bits: number,
  values: Values,
  parse: (text: string) => bigint,
): arrow.Data {
  const width = bits / 8;
  const bytes = new Uint8Array(values.length * width);
  values.forEach((value, row) => {
    let rest = value === null ? 0n : parse(value as string);
    for (let byte = 0; byte < width; byte++, rest >>= 8n)
      bytes[row * width + byte] = Number(rest & 255n);
  });
  return arrow.makeData({ ...shapeOf(values), type: type as arrow.Int, data: bytes });
}

function plainData(name: string, values: Values): arrow.Data | undefined {
  if (name === '"NULL"') return arrow.makeData({ type: new arrow.Null(), length: values.length });
  if (name === 'BOOLEAN') return built(new arrow.Bool(), values, (flag) => String(flag) === 'true');
  if (name === 'VARCHAR') return built(new arrow.Utf8(), values, String);
  if (name !== 'BLOB') return undefined;
  const unescape = (code: string): string => String.fromCharCode(parseInt(code.slice(2), 16));
  return built(new arrow.Binary(), values, (text) =>
    Buffer.from(text.replace(/\\x\w\w/g, unescape), 'latin1'),
  );
}

function numberData(name: string, values: Values): arrow.Data | undefined {
  if (name === 'FLOAT') return built(new arrow.Float32(), values, Number);
  if (name === 'DOUBLE') return built(new arrow.Float64(), values, Number);
  const bits = INTEGER_BITS[name.replace(/^U/, '') as 'BIGINT'] as
    arrow.Int['bitWidth'] | undefined;
  if (bits) return counted(new arrow.Int(!name.startsWith('U'), bits), bits, values, BigInt);
  const [, digits, scale] = /^DECIMAL\((\d+),(\d+)\)$/.exec(name)?.map(Number) ?? [];
  if (!digits) return undefined;
  return counted(new arrow.Decimal(scale, digits, 128), 128, values, (text) => scaled(text, scale));
}

function timeData(name: string, values: Values): arrow.Data | undefined {
  if (name === 'DATE') return counted(new arrow.DateDay(), 32, values, dayOf);
  const isNanos = name.endsWith('_NS');
  const [unit, scale] = isNanos ? [arrow.TimeUnit.NANOSECOND, 9] : [arrow.TimeUnit.MICROSECOND, 6];
  if (/^TIME(_NS)?$/.test(name))
    return counted(new arrow.Time(unit, 64), 64, values, (text) => ticksOf(text, scale));
  if (!name.startsWith('TIMESTAMP')) return undefined;
  const type = new arrow.Timestamp(unit, name.endsWith('ZONE') ? 'UTC' : null);
  return counted(type, 64, values, (text) => {
    const [day, clock] = text.replace('+00', '').split(' ');
    if (!clock) return (day.startsWith('-') ? -1n : 1n) * (2n ** 63n - 1n);
    return dayOf(day) * scaled('86400', scale) + ticksOf(clock, scale);
  });
}

/** A decimal number times 10 to the power of `scale`, without the digits that are left over. */
function scaled(text: string, scale: number): bigint {
  const [, whole, fraction = '', exponent = 0] = /^(-?\d*)(?:\.(\d*))?(?:e(.+))?$/i.exec(text)!;
  const shift = BigInt(scale + Number(exponent) - fraction.length);
  const digits = BigInt(whole + fraction);
  return shift < 0 ? digits / 10n ** -shift : digits * 10n ** shift;
}

function dayOf(text: string): bigint {
  if (text.endsWith('infinity')) return (text.startsWith('-') ? -1n : 1n) * (2n ** 31n - 1n);
  const [year, month, day] = text.split('-').map(Number);
  return BigInt(new Date(0).setUTCFullYear(year, month - 1, day) / MILLISECONDS_PER_DAY);
}

function ticksOf(clock: string, scale: number): bigint {
  const [hours, minutes, seconds] = clock.split(':').map((part) => scaled(part, scale));
  return (hours * 60n + minutes) * 60n + seconds;
}
