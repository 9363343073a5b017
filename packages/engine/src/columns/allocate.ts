import { isInPool, pool, takeFromPool } from '../loops/pool.js';

const LEAST_SHARED_LENGTH = 1 << 16;

/** A buffer of this size comes straight from the system, and takes no memory until it is touched. */
const LEAST_BALLAST_BYTES = 1 << 27;

const GARBAGE_SHARE = 1 / 4;

const ballast = new WeakMap<object, ArrayBuffer>();
let uncountedBytes = 0;

/**
 * V8 does not count shared buffers when it decides to collect garbage, so they would pile up. This
 * makes it count as many bytes, for as long as `owner` lives, with a buffer that is never touched.
 */
export function countSharedBytes(owner: object, byteLength: number): void {
  uncountedBytes += byteLength;
  if (uncountedBytes < LEAST_BALLAST_BYTES) return;
  // Each collection takes long in a large process, which can also afford more garbage.
  const resident = (globalThis as { process?: NodeJS.Process }).process?.memoryUsage?.rss?.() ?? 0;
  if (uncountedBytes < resident * GARBAGE_SHARE) return;
  ballast.set(owner, new ArrayBuffer(Math.min(uncountedBytes, 4 * LEAST_BALLAST_BYTES)));
  uncountedBytes = 0;
}

function allocate(byteLength: number, shared: boolean): ArrayBufferLike {
  const isPrivate = !shared || isInPool() || typeof SharedArrayBuffer === 'undefined';
  if (isPrivate) return new ArrayBuffer(byteLength);
  const buffer = new SharedArrayBuffer(byteLength);
  countSharedBytes(buffer, byteLength);
  return buffer;
}

/** Zeros. Large arrays are shared, so that worker threads can use them with no copy. */
export function allocateFloats(
  length: number,
  shared = length >= LEAST_SHARED_LENGTH,
): Float64Array {
  const byteLength = length * Float64Array.BYTES_PER_ELEMENT;
  const offset = takeFromPool(byteLength);
  if (offset !== undefined) return new Float64Array(pool().buffer, offset, length).fill(0);
  return new Float64Array(allocate(byteLength, shared));
}

export function allocateIntegers(
  length: number,
  shared = length >= LEAST_SHARED_LENGTH,
): Int32Array {
  const byteLength = length * Int32Array.BYTES_PER_ELEMENT;
  const offset = takeFromPool(byteLength);
  if (offset !== undefined) return new Int32Array(pool().buffer, offset, length).fill(0);
  return new Int32Array(allocate(byteLength, shared));
}

/** For a loop that writes every value, since those from the pool are not cleared. */
export function roomForFloats(length: number): Float64Array {
  const offset = takeFromPool(length * Float64Array.BYTES_PER_ELEMENT);
  return offset === undefined
    ? allocateFloats(length)
    : new Float64Array(pool().buffer, offset, length);
}

export function roomForIntegers(length: number): Int32Array {
  const offset = takeFromPool(length * Int32Array.BYTES_PER_ELEMENT);
  return offset === undefined
    ? allocateIntegers(length)
    : new Int32Array(pool().buffer, offset, length);
}

/** A copy of the first `length` values. */
export function copyIntegers(values: Int32Array, length = values.length): Int32Array {
  const copy = roomForIntegers(length);
  copy.set(values.subarray(0, length));
  return copy;
}

/** `first`, the next integer, and so on. */
export function risingIntegers(length: number, first = 0): Int32Array {
  const positions = roomForIntegers(length);
  for (let index = 0; index < length; index++) positions[index] = first + index;
  return positions;
}
