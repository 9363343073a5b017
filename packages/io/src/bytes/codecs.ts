import type { Extent } from '@featureloom/engine/internal';
import { ASSEMBLY } from '#assembly';

/** A place in the memory of the WebAssembly module. */
export type Address = number;
/** 0 where the input is damaged, or not of the plain kind. */
type Success = 0 | 1;

/** What ../../assembly exports. Each function is explained there. */
interface Loops {
  readonly memory: WebAssembly.Memory;
  allocate(size: number): Address;

  decompress(source: Address, end: Address, target: Address, size: number): Success;
  compress(source: Address, size: number, first: number, step: number, target: Address): Address;

  readRuns(source: Address, end: Address, width: number, target: Address, count: number): Success;
  unpack(source: Address, width: number, target: Address, count: number): void;
  pack(words: Address, count: number, width: number): number;
  countOnes(words: Address, count: number): number;
  lookUpWords(words: Address, count: number, table: Address, size: number): Success;
  spreadWords(words: Address, count: number, levels: Address, rowCount: number): void;

  widenLongs(source: Address, count: number, target: Address, factor: number): Success;
  widenNanos(source: Address, count: number, target: Address): Success;
  widenWords(source: Address, count: number, target: Address, limit: number): Success;
  widenSingles(source: Address, count: number, target: Address): void;
  divide(floats: Address, count: number, divisor: number): void;
  lookUpFloats(codes: Address, count: number, table: Address, size: number, to: Address): Success;
  spreadFloats(floats: Address, count: number, levels: Address, rowCount: number): void;

  survey(floats: Address, count: number, bounds: Address): 0 | 1;
  dropNulls(floats: Address, rowCount: number, present: Address): number;
  encodeValues(values: Address, count: number, codes: Address, entries: Address): number;
  toLongs(floats: Address, count: number): void;
  toWords(floats: Address, count: number, least: number): void;

  newDictionary(): Address;
  clearDictionary(dictionary: Address): void;
  entriesOf(dictionary: Address): Address;
  sizeOfEntries(dictionary: Address): number;
  encodeTexts(into: Address, source: Address, end: Address, count: number, to: Address): Success;
  encodeEntries(dictionary: Address, source: Address, end: Address, target: Address): Success;

  countLines(source: Address, end: Address): number;
  readRows(
    source: Address,
    rows: number,
    delimiter: number,
    columns: Address,
    count: number,
  ): Success;
}

/** The loops read and write whole words past the end of a range. */
const SPARE_BYTES = 64;
/** Addresses must stay positive as 32-bit integers. */
const MOST_BYTES = 2 ** 30;
/** A thread keeps a memory of up to this size for its next task. It can never shrink. */
const MOST_KEPT_BYTES = 2 ** 25;
const LONG_FLOAT = /^-?\d+(?:\.\d*|(?:\.\d*)?[eE][-+]\d\d?)$/;

/** The input is left to DuckDB, which reads it or says what is wrong with it. */
export class NotPlain extends Error {}

export function expectPlain(condition: unknown): asserts condition {
  if (!condition) throw new NotPlain();
}

/** What `work` gives, or undefined if it meets input that is not plain. */
export function ifPlain<Result>(work: () => Result): Result | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof NotPlain) return undefined;
    throw error;
  }
}

/** Fills the start of `target`. On shared memory, `set` and `copy` are three to twenty times slower. */
export function copyBytes(source: ArrayBufferView, target: ArrayBufferView): void {
  const { buffer, byteOffset, byteLength } = source;
  if (byteLength === 0) return;
  const room = Buffer.from(target.buffer, target.byteOffset, target.byteLength);
  room.fill(new Uint8Array(buffer, byteOffset, byteLength), 0, byteLength);
}

let compiled: WebAssembly.Module | undefined;
let kept: Codecs | undefined;

/** This thread's codecs. What they hold is good until the next pause, when another task may run. */
export function codecsOfThread(): Codecs {
  if (!kept || kept.loops.memory.buffer.byteLength > MOST_KEPT_BYTES) kept = new Codecs();
  return kept;
}

/** One instance of the WebAssembly module, and named rooms in its memory. */
export class Codecs {
  readonly loops: Loops;
  readonly #rooms = new Map<string, { address: Address; size: number }>();
  readonly #dictionaries: Address[] = [];

  constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(ASSEMBLY, 'base64'));
    const parseLongFloat = (start: Address, end: Address): number => {
      const text = this.bytes(start, end - start).toString('latin1');
      return LONG_FLOAT.test(text) ? Number(text) : NaN;
    };
    const { exports } = new WebAssembly.Instance(compiled, { csv: { parseLongFloat } });
    this.loops = exports as unknown as Loops;
  }

  /** The room of this name, with at least so many bytes. Its content is lost if it has to grow. */
  room(name: string, size: number): Address {
    const room = this.#rooms.get(name);
    if (room && room.size >= size) return room.address;
    const grown = Math.ceil(size * 1.5);
    expectPlain(size >= 0 && this.loops.memory.buffer.byteLength + grown < MOST_BYTES);
    const address = this.loops.allocate(grown + SPARE_BYTES);
    this.#rooms.set(name, { address, size: grown });
    return address;
  }

  /** Copies values into a room. */
  put(name: string, values: Uint8Array | Int32Array | Float64Array): Address {
    const address = this.room(name, values.byteLength);
    copyBytes(values, this.bytes(address, values.byteLength));
    return address;
  }

  /** Turns −0 into 0 on the way. */
  extentOf(floats: Address, count: number): Extent {
    const bounds = this.room('bounds', 16);
    const hasNull = this.loops.survey(floats, count, bounds) === 1;
    const [least, most] = this.floats(bounds, 2);
    return { least, most, hasNull };
  }

  /** The dictionary with this number, emptied. */
  emptyDictionary(index = 0): Address {
    const dictionary = (this.#dictionaries[index] ??= this.loops.newDictionary());
    this.loops.clearDictionary(dictionary);
    return dictionary;
  }

  // A view lasts until the memory grows, which a new room or a dictionary can make it do.

  bytes(address: Address, count: number): Buffer {
    return Buffer.from(this.loops.memory.buffer, address, count);
  }

  words(address: Address, count: number): Int32Array {
    return new Int32Array(this.loops.memory.buffer, address, count);
  }

  floats(address: Address, count: number): Float64Array {
    return new Float64Array(this.loops.memory.buffer, address, count);
  }
}
