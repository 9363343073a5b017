const LEAST_SHARED_LENGTH = 1 << 16;

/**
 * V8 does not count shared buffers when it decides to collect garbage, so they would pile up.
 * Each is paired with an ordinary buffer that is counted but, never touched, takes no memory.
 */
const ballast = new WeakMap<ArrayBufferLike, ArrayBuffer>();

function allocate(byteLength: number, shared: boolean): ArrayBufferLike {
  if (!shared || typeof SharedArrayBuffer === 'undefined') return new ArrayBuffer(byteLength);
  const buffer = new SharedArrayBuffer(byteLength);
  ballast.set(buffer, new ArrayBuffer(byteLength));
  return buffer;
}

/** Zeros. Large arrays are shared, so that worker threads can use them with no copy. */
export function allocateFloats(
  length: number,
  shared = length >= LEAST_SHARED_LENGTH,
): Float64Array {
  return new Float64Array(allocate(length * Float64Array.BYTES_PER_ELEMENT, shared));
}

export function allocateIntegers(
  length: number,
  shared = length >= LEAST_SHARED_LENGTH,
): Int32Array {
  return new Int32Array(allocate(length * Int32Array.BYTES_PER_ELEMENT, shared));
}
