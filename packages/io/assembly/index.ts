// The loops over the bytes of files, in AssemblyScript, which the build compiles to WebAssembly.
// They run at full speed from their first call, which JavaScript's do not, and may use 64-bit words.
//
// A `usize` is an address in the module's memory. The caller leaves 64 spare bytes after every
// range, so a loop may read and write whole words past an end. src/bytes/codecs.ts has the types.
export * from './csv';
export * from './dictionary';
export * from './numbers-in';
export * from './numbers-out';
export * from './runs';
export * from './snappy-in';
export * from './snappy-out';

/** Nothing is ever freed. */
export function allocate(size: usize): usize {
  return heap.alloc(size);
}
