import { FeatureloomError } from '@featureloom/core/internal';
import type { LoopInstance } from './instance.js';
import { aligned, freeInPool, overflowWith, pool } from './pool.js';

type Numbers = Int32Array | Float64Array;

/** Room that a loop needs only while it runs. */
export interface Temporary {
  readonly byteLength: number;
  readonly buffer?: undefined;
}

type Argument = number | Numbers | Temporary;

export function temporaryIntegers(length: number): Temporary {
  return { byteLength: length * Int32Array.BYTES_PER_ELEMENT };
}

/**
 * A function of ../../assembly, which takes typed arrays for its addresses and writes its first
 * `writtenCount` arguments. An array outside the pool is copied in, and back if it is written.
 */
export function loop<Arguments extends Argument[]>(
  name: string,
  writtenCount: number,
): (...values: Arguments) => number {
  return (...values) => {
    const own = pool();
    const free = freeInPool(bytesOutside(own.buffer, values));
    if (free !== undefined) return call(own, free, name, values, writtenCount);
    const other = overflowFor(bytesOutside(undefined, values));
    return call(other, other.start, name, values, writtenCount);
  };
}

function bytesOutside(buffer: ArrayBuffer | undefined, values: readonly Argument[]): number {
  let total = 0;
  for (const value of values) {
    if (typeof value !== 'number' && (!buffer || value.buffer !== buffer))
      total += aligned(value.byteLength);
  }
  return total;
}

function call(
  { loops, buffer }: LoopInstance,
  firstFree: number,
  name: string,
  values: readonly Argument[],
  writtenCount: number,
): number {
  const addresses: number[] = [];
  let free = firstFree;
  for (const value of values) {
    if (typeof value === 'number') addresses.push(value);
    else if (value.buffer === buffer) addresses.push(value.byteOffset);
    else {
      addresses.push(free);
      if (value.buffer) copyAt(buffer, free, value).set(value);
      free += aligned(value.byteLength);
    }
  }
  const result = loops[name](...addresses);
  for (let index = 0; free > firstFree && index < writtenCount; index++) {
    const value = values[index];
    if (typeof value === 'number' || !value.buffer || value.buffer === buffer) continue;
    value.set(copyAt(buffer, addresses[index], value));
  }
  return result;
}

function copyAt(buffer: ArrayBuffer, address: number, original: Numbers): Numbers {
  const Kind = original instanceof Int32Array ? Int32Array : Float64Array;
  return new Kind(buffer, address, original.length);
}

function overflowFor(byteLength: number): LoopInstance {
  try {
    return overflowWith(byteLength);
  } catch (cause) {
    if (!(cause instanceof RangeError)) throw cause;
    const problem = `One key's rows, or one sort, would need ${(byteLength / 1e9).toFixed(1)} GB at once, and at most 4 GB can be used`;
    throw new FeatureloomError('LIMIT_EXCEEDED', problem, {
      fix: 'Use the DuckDB engine (--engine duckdb).',
      cause,
    });
  }
}
