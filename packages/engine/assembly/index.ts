// The loops over a block's rows, in AssemblyScript, which the build compiles to WebAssembly. They run
// at full speed from their first call, where JavaScript's must be warmed up in every thread of every run.
//
// A `usize` is the address of an array. src/loops/call-loop.ts passes typed arrays as such, and those
// that a loop writes come first. A loop may read a few values past an array's end, and must ignore them.
export * from './arrays';
export * from './finish';
export * from './partition';
export * from './plan';
export * from './ranges';
export * from './slide';
export * from './sort';
export * from './statistics';

/** Where the memory that is free for arrays starts. */
export function firstFreeByte(): usize {
  return (__heap_base + 15) & ~15;
}
