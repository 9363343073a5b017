import { allocateFloats, allocateIntegers } from '../columns/allocate.js';

/** Sending a smaller array copies it for each thread, which is quicker than sharing it. */
const LEAST_SHARED_BYTES = 1 << 18;

type Numbers = Float64Array | Int32Array;

/** Makes large arrays in a message shared. One serves a run, so that each is copied once at most. */
export class Sharer {
  readonly #copies = new WeakMap<Numbers, Numbers>();
  #sharedBytes = 0;

  share<Value>(value: Value): { value: Value; sharedBytes: number } {
    this.#sharedBytes = 0;
    return { value: this.#visit(value) as Value, sharedBytes: this.#sharedBytes };
  }

  #visit(value: unknown): unknown {
    if (typeof value !== 'object' || value === null) return value;
    if (value instanceof Float64Array || value instanceof Int32Array)
      return this.#shareArray(value);
    if (ArrayBuffer.isView(value)) return value;
    if (Array.isArray(value)) return value.map((item) => this.#visit(item));
    return Object.fromEntries(Object.entries(value).map(([key, item]) => [key, this.#visit(item)]));
  }

  #shareArray(array: Numbers): Numbers {
    this.#sharedBytes += array.byteLength;
    const { buffer } = array;
    if (buffer instanceof SharedArrayBuffer || buffer.byteLength < LEAST_SHARED_BYTES) return array;
    if (!this.#copies.has(array)) {
      const allocate = array instanceof Float64Array ? allocateFloats : allocateIntegers;
      const copy = allocate(array.length, true);
      copy.set(array);
      this.#copies.set(array, copy);
    }
    return this.#copies.get(array)!;
  }
}
