import type { Extent } from '@featureloom/engine/internal';
import { ASSEMBLY } from '#assembly';

/** A place in the memory of the WebAssembly module. */
export type Pointer = number;
/** 0 where the input is damaged, or not of the plain kind. */
type Success = 0 | 1;

/** What ../../assembly exports. Each function is explained there. */
interface Loops {
  readonly memory: WebAssembly.Memory;
  allocate(size: number): Pointer;

  decompress(source: Pointer, end: Pointer, target: Pointer, size: number): Success;
  compress(source: Pointer, size: number, first: number, step: number, target: Pointer): Pointer;

  readRuns(source: Pointer, end: Pointer, width: number, target: Pointer, count: number): Success;
  unpack(source: Pointer, width: number, target: Pointer, count: number): void;
  pack(words: Pointer, count: number, width: number): number;
  countOnes(words: Pointer, count: number): number;
  lookUpWords(words: Pointer, count: number, table: Pointer, size: number): Success;
  spreadWords(words: Pointer, count: number, levels: Pointer, rowCount: number): void;

  widenLongs(source: Pointer, count: number, target: Pointer, factor: number): Success;
  widenNanos(source: Pointer, count: number, target: Pointer): Success;
  widenWords(source: Pointer, count: number, target: Pointer, limit: number): Success;
  widenSingles(source: Pointer, count: number, target: Pointer): void;
  divide(floats: Pointer, count: number, divisor: number): void;
  lookUpFloats(codes: Pointer, count: number, table: Pointer, size: number, to: Pointer): Success;
  spreadFloats(floats: Pointer, count: number, levels: Pointer, rowCount: number): void;

  survey(floats: Pointer, count: number, bounds: Pointer): 0 | 1;
  dropNulls(floats: Pointer, rowCount: number, present: Pointer): number;
  encodeValues(values: Pointer, count: number, codes: Pointer, entries: Pointer): number;
  toLongs(floats: Pointer, count: number): void;
  toWords(floats: Pointer, count: number, least: number): void;

  newDictionary(): Pointer;
  clearDictionary(dictionary: Pointer): void;
  entriesOf(dictionary: Pointer): Pointer;
  sizeOfEntries(dictionary: Pointer): number;
  encodeTexts(into: Pointer, source: Pointer, end: Pointer, count: number, to: Pointer): Success;
  encodeEntries(dictionary: Pointer, source: Pointer, end: Pointer, target: Pointer): Success;

  countLines(source: Pointer, end: Pointer): number;
  readRows(
    source: Pointer,
    rows: number,
    delimiter: number,
    columns: Pointer,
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
class NotPlain extends Error {}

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
  readonly #rooms = new Map<string, { address: Pointer; size: number }>();
  readonly #dictionaries: Pointer[] = [];

  constructor() {
    compiled ??= new WebAssembly.Module(Buffer.from(ASSEMBLY, 'base64'));
    const parseLongFloat = (start: Pointer, end: Pointer): number => {
      const text = this.bytes(start, end - start).toString('latin1');
      return LONG_FLOAT.test(text) ? Number(text) : NaN;
    };
    const { exports } = new WebAssembly.Instance(compiled, { csv: { parseLongFloat } });
    this.loops = exports as unknown as Loops;
  }

  /** The room of this name, with at least so many bytes. Its content is lost if it has to grow. */
  room(name: string, size: number): Pointer {
    const room = this.#rooms.get(name);
    if (room && room.size >= size) return room.address;
    const grown = Math.ceil(size * 1.5);
    expectPlain(size >= 0 && this.loops.memory.buffer.byteLength + grown < MOST_BYTES);
    const address = this.loops.allocate(grown + SPARE_BYTES);
    this.#rooms.set(name, { address, size: grown });
    return address;
  }

  /** Copies values into a room. */
  put(name: string, values: Uint8Array | Int32Array | Float64Array): Pointer {
    const address = this.room(name, values.byteLength);
    copyBytes(values, this.bytes(address, values.byteLength));
    return address;
  }

  /** Turns −0 into 0 on the way. */
  extentOf(floats: Pointer, count: number): Extent {
    const bounds = this.room('bounds', 16);
    const hasNull = this.loops.survey(floats, count, bounds) === 1;
    const [least, most] = this.floats(bounds, 2);
    return { least, most, hasNull };
  }

  /** The dictionary with this number, emptied. */
  emptyDictionary(index = 0): Pointer {
    const dictionary = (this.#dictionaries[index] ??= this.loops.newDictionary());
    this.loops.clearDictionary(dictionary);
    return dictionary;
  }

  // A view lasts until the memory grows, which a new room or a dictionary can make it do.

  bytes(address: Pointer, count: number): Buffer {
    return Buffer.from(this.loops.memory.buffer, address, count);
  }

  words(address: Pointer, count: number): Int32Array {
    return new Int32Array(this.loops.memory.buffer, address, count);
  }

  floats(address: Pointer, count: number): Float64Array {
    return new Float64Array(this.loops.memory.buffer, address, count);
  }
}
