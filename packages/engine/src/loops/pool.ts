// A thread's short-lived arrays lie in the memory of its WebAssembly loops, which so need no copies.
// Fresh ones would also cost the first touch of their pages, and a garbage collection for every 64 MB.
import { POOL_BYTES } from '../sizes.js';
import { instanceWith, type LoopInstance } from './instance.js';

/** Arrays leave this share of the pool for the copies that a call of a loop makes. */
const KEPT_FOR_CALLS = 1 / 4;

/** After a hot key has outgrown the pool, it is this much larger until the next garbage collection. */
const GROWTH = 8;
const MOST_BYTES = 4e9;

let usual: LoopInstance | undefined;
let larger: WeakRef<LoopInstance> | undefined;
/** The pool of the `withPool` that is running. */
let current: LoopInstance | undefined;
/** Takes the calls that do not fit in the pool. */
let overflow: WeakRef<LoopInstance> | undefined;
let hasOverflowed = false;
/** The first free byte. Outside `withPool` there is none. */
let taken = Infinity;

export function pool(): LoopInstance {
  return current ?? (usual ??= instanceWith(POOL_BYTES));
}

export function isInPool(): boolean {
  return current !== undefined;
}

/** Serves the arrays that `work` allocates from the pool, so none may outlive it. */
export function withPool(work: () => void): void {
  const before = taken;
  if (before === Infinity) taken = (current = larger?.deref() ?? pool()).start;
  try {
    work();
  } finally {
    taken = before;
    if (before === Infinity) leavePool();
  }
}

function leavePool(): void {
  if (hasOverflowed && current === usual) larger = new WeakRef(instanceWith(GROWTH * POOL_BYTES));
  current = undefined;
  hasOverflowed = false;
}

export function aligned(byteLength: number): number {
  return Math.ceil(byteLength / 16) * 16;
}

/** The offset of so many bytes of the pool, if they are left. */
export function takeFromPool(byteLength: number): number | undefined {
  const offset = taken;
  if (
    !current ||
    offset + byteLength > current.end - (current.end - current.start) * KEPT_FOR_CALLS
  )
    return undefined;
  taken += aligned(byteLength);
  return offset;
}

/** Where the free part of the pool starts, if it has so many bytes. */
export function freeInPool(byteLength: number): number | undefined {
  const { start, end } = pool();
  const offset = isInPool() ? taken : start;
  return offset + byteLength <= end ? offset : undefined;
}

export function overflowWith(byteLength: number): LoopInstance {
  hasOverflowed = isInPool();
  const kept = overflow?.deref();
  if (kept && kept.start + byteLength <= kept.end) return kept;
  // Room to spare keeps a series of growing calls from each taking a new memory.
  const fresh = instanceWith(Math.max(byteLength, Math.min(2 * byteLength, MOST_BYTES)));
  overflow = new WeakRef(fresh);
  return fresh;
}
