import { ASSEMBLY } from '#assembly';

const PAGE_BYTES = 1 << 16;
/** Loops read a few values past an array's end. */
const SPARE_BYTES = 64;

/** The loops of ../../assembly, with a memory of their own. */
export interface LoopInstance {
  readonly loops: Readonly<Record<string, (...values: number[]) => number>>;
  readonly buffer: ArrayBuffer;
  /** The bytes from `start` up to `end` are free for arrays. */
  readonly start: number;
  readonly end: number;
}

let compiled: WebAssembly.Module | undefined;

/** Pages that are never touched take no memory. Throws a `RangeError` beyond 4 GB. */
export function instanceWith(freeBytes: number): LoopInstance {
  compiled ??= new WebAssembly.Module(
    Uint8Array.from(atob(ASSEMBLY), (byte) => byte.charCodeAt(0)),
  );
  const { exports } = new WebAssembly.Instance(compiled);
  const loops = exports as unknown as LoopInstance['loops'];
  const memory = exports.memory as WebAssembly.Memory;
  const start = loops.firstFreeByte();
  memory.grow(Math.ceil((freeBytes + SPARE_BYTES) / PAGE_BYTES));
  return { loops, buffer: memory.buffer, start, end: start + freeBytes };
}
