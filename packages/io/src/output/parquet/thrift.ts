/** A value in Thrift's compact protocol, in which Parquet keeps its page headers and its footer. */
export interface Thrift {
  readonly type: number;
  readonly bytes: readonly number[];
}

const TYPES = { true: 1, false: 2, int32: 5, int64: 6, binary: 8, list: 9, struct: 12 };
const LONGEST_SHORT_LIST = 14;

export function varint(value: number): number[] {
  const bytes: number[] = [];
  let rest = value;
  for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) bytes.push((rest % 0x80) | 0x80);
  bytes.push(rest);
  return bytes;
}

export function flag(value: boolean): Thrift {
  return { type: value ? TYPES.true : TYPES.false, bytes: [] };
}

/** Not negative, so that its zigzag form is its double. */
export function int32(value: number): Thrift {
  return { type: TYPES.int32, bytes: varint(2 * value) };
}

export function int64(value: number): Thrift {
  return { ...int32(value), type: TYPES.int64 };
}

export function binary(value: Uint8Array | string): Thrift {
  const bytes = Buffer.from(value);
  return { type: TYPES.binary, bytes: [...varint(bytes.length), ...bytes] };
}

/** An empty list is taken for one of structs. */
export function list(items: readonly Thrift[]): Thrift {
  const type = items[0]?.type ?? TYPES.struct;
  const bytes =
    items.length <= LONGEST_SHORT_LIST
      ? [(items.length << 4) | type]
      : [0xf0 | type, ...varint(items.length)];
  for (const item of items) for (const byte of item.bytes) bytes.push(byte);
  return { type: TYPES.list, bytes };
}

/** Fields by their ids, which must be less than 16. */
export function struct(fields: Readonly<Record<number, Thrift | undefined>> = {}): Thrift {
  const bytes: number[] = [];
  let lastId = 0;
  for (let id = 1; id < 16; id++) {
    const field = fields[id];
    if (!field) continue;
    bytes.push(((id - lastId) << 4) | field.type);
    for (const byte of field.bytes) bytes.push(byte);
    lastId = id;
  }
  bytes.push(0);
  return { type: TYPES.struct, bytes };
}
