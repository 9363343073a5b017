// A target holds one number for each query. Any other result is kept aside, and that number says where.
import { allocateFloats, allocateIntegers } from '../columns/allocate.js';

/** Lists of numbers end to end, each after its length. All threads can add to them. */
interface SharedLists {
  readonly numbers: Float64Array;
  readonly used: Int32Array;
}

/** An array holds anything, but only this thread can add to it. */
export type KeptResults = SharedLists | unknown[];

/** More room than this might not be had, though short lists would leave most of it untouched. */
const MOST_SHARED_NUMBERS = 1 << 27;

export function roomForLists(count: number, longest: number): KeptResults {
  const length = count * (longest + 1);
  if (length > MOST_SHARED_NUMBERS) return [];
  return { numbers: allocateFloats(length, true), used: allocateIntegers(1, true) };
}

export function keep(kept: KeptResults, result: unknown): number {
  if (Array.isArray(kept)) return kept.push(result) - 1;
  const list = result as readonly number[];
  const start = Atomics.add(kept.used, 0, list.length + 1);
  kept.numbers[start] = list.length;
  for (let item = 0; item < list.length; item++) kept.numbers[start + 1 + item] = list[item];
  return start;
}

export function keptAt(kept: KeptResults, place: number): unknown {
  if (Array.isArray(kept)) return kept[place];
  const list: number[] = [];
  for (let item = 1; item <= kept.numbers[place]; item++) list.push(kept.numbers[place + item]);
  return list;
}
