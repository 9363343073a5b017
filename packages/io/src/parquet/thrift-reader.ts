import { expectPlain } from '../bytes/codecs.js';

/** A struct's fields by their ids, or a list's items. A 64-bit integer is rounded to a float. */
export type ThriftValue = undefined | boolean | number | Buffer | ThriftValue[];

const TYPES = { true: 1, false: 2, byte: 3, double: 7, binary: 8, list: 9, set: 10, struct: 12 };
const LONG_LIST = 15;
const MOST_DEPTH = 32;

/** Reads Thrift's compact protocol. It throws `NotPlain` where the bytes make no sense. */
export class ThriftReader {
  #depth = 0;

  constructor(
    private readonly bytes: Buffer,
    public position = 0,
  ) {}

  /** Fields after `lastId` are not read. */
  struct(lastId = Infinity): ThriftValue[] {
    const fields: ThriftValue[] = [];
    for (let id = 0, head; id < lastId && (head = this.#byte()) !== 0;) {
      const type = head & 15;
      id = head >> 4 === 0 ? this.#signed() : id + (head >> 4);
      if (id <= lastId) fields[id] = type <= TYPES.false ? type === TYPES.true : this.#value(type);
    }
    return fields;
  }

  #value(type: number): ThriftValue {
    if (type <= TYPES.false) return this.#byte() === TYPES.true;
    if (type === TYPES.byte) return this.#byte();
    if (type < TYPES.double) return this.#signed();
    if (type === TYPES.double) return this.#slice(8).readDoubleLE();
    if (type === TYPES.binary) return this.#slice(this.#unsigned());
    expectPlain([TYPES.list, TYPES.set, TYPES.struct].includes(type) && ++this.#depth < MOST_DEPTH);
    const value = type === TYPES.struct ? this.struct() : this.#list();
    this.#depth--;
    return value;
  }

  #list(): ThriftValue[] {
    const head = this.#byte();
    const length = head >> 4 === LONG_LIST ? this.#unsigned() : head >> 4;
    const items: ThriftValue[] = [];
    while (items.length < length) items.push(this.#value(head & 15));
    return items;
  }

  #slice(length: number): Buffer {
    expectPlain(length <= this.bytes.length - this.position);
    return this.bytes.subarray(this.position, (this.position += length));
  }

  #signed(): number {
    const zigzag = this.#unsigned();
    return zigzag % 2 === 0 ? zigzag / 2 : -(zigzag + 1) / 2;
  }

  #unsigned(): number {
    for (let value = 0, scale = 1; ; scale *= 128) {
      const byte = this.#byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  #byte(): number {
    expectPlain(this.position < this.bytes.length);
    return this.bytes[this.position++];
  }
}

// A damaged file may have anything in a field's place.

export function asList(value: ThriftValue): ThriftValue[] {
  expectPlain(Array.isArray(value));
  return value;
}

export function asCount(value: ThriftValue): number {
  expectPlain(Number.isSafeInteger(value) && (value as number) >= 0);
  return value as number;
}

export function asText(value: ThriftValue): string {
  expectPlain(Buffer.isBuffer(value));
  return value.toString();
}
