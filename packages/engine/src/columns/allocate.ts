import { POOL_BYTES } from '../sizes.js';

const LEAST_SHARED_LENGTH = 1 << 16;

/** A buffer of this size comes straight from the system, and takes no memory until it is touched. */
const LEAST_BALLAST_BYTES = 1 << 27;

const ballast = new WeakMap<object, ArrayBuffer>();
let uncountedBytes = 0;

let pool: ArrayBuffer | undefined;
/** How much of the pool is taken. Outside `withPool`, all of it. */
let takenBytes = Infinity;

/**
 * V8 does not count shared buffers when it decides to collect garbage, so they would pile up. This
 * makes it count as many bytes, for as long as `owner` lives, with a buffer that is never touched.
 */
export function countSharedBytes(owner: object, byteLength: number): void {
  uncountedBytes += byteLength;
  if (uncountedBytes < LEAST_BALLAST_BYTES) return;
  ballast.set(owner, new ArrayBuffer(Math.min(uncountedBytes, 4 * LEAST_BALLAST_BYTES)));
  uncountedBytes = 0;
}

function allocate(byteLength: number, shared: boolean): ArrayBufferLike {
  const isPrivate = !shared || takenBytes < Infinity || typeof SharedArrayBuffer === 'undefined';
  if (isPrivate) return new ArrayBuffer(byteLength);
  const buffer = new SharedArrayBuffer(byteLength);
  countSharedBytes(buffer, byteLength);
  return buffer;
}

/**
 * Serves the arrays that `work` allocates from one buffer, which the next call uses again, so none
 * may outlive it. Fresh ones would cost a full garbage collection for every 64 MB.
 */
export function withPool(work: () => void): void {
  pool ??= new ArrayBuffer(POOL_BYTES);
  const before = takenBytes;
  if (before === Infinity) takenBytes = 0;
  try {
    work();
  } finally {
    takenBytes = before;
  }
}

/** The offset of so many bytes of the pool, if they are left. */
function takeFromPool(byteLength: number): number | undefined {
  const offset = takenBytes;
  if (offset + byteLength > POOL_BYTES) return undefined;
  takenBytes += Math.ceil(byteLength / 8) * 8;
  return offset;
}

/** Zeros. Large arrays are shared, so that worker threads can use them with no copy. */
export function allocateFloats(
  length: number,
  shared = length >= LEAST_SHARED_LENGTH,
): Float64Array {
  const byteLength = length * Float64Array.BYTES_PER_ELEMENT;
  const offset = takeFromPool(byteLength);
  if (offset !== undefined) return new Float64Array(pool!, offset, length).fill(0);
  return new Float64Array(allocate(byteLength, shared));
}

export function allocateIntegers(
  length: number,
  shared = length >= LEAST_SHARED_LENGTH,
): Int32Array {
  const byteLength = length * Int32Array.BYTES_PER_ELEMENT;
  const offset = takeFromPool(byteLength);
  if (offset !== undefined) return new Int32Array(pool!, offset, length).fill(0);
  return new Int32Array(allocate(byteLength, shared));
}

/** A copy of the first `length` values. */
export function copyIntegers(values: Int32Array, length: number): Int32Array {
  const copy = allocateIntegers(length);
  copy.set(values.subarray(0, length));
  return copy;
}

/** `first`, the next integer, and so on. */
export function risingIntegers(length: number, first = 0): Int32Array {
  const positions = allocateIntegers(length);
  for (let index = 0; index < length; index++) positions[index] = first + index;
  return positions;
}
