import type { TimeWindow } from '@featureloom/core/internal';
import { allocateFloats } from '../columns/allocate.js';
import type { BlockedRows } from '../parallel/blocked-rows.js';
import type { Input, Numbers } from '../reduce/block.js';
import type { Output } from '../reduce/output.js';

/** One way to split events by category. */
export interface Split {
  /** Each event's code, and at code + 1 its slot or −1. Without them, all events are in slot 0. */
  readonly slotting?: { readonly codes: Int32Array; readonly slotOfCode: Int32Array };
  /** The outputs of each slot. */
  readonly slots: readonly (readonly Output[])[];
}

/** An aggregate node as plain arrays, which any thread can work on block by block. */
export interface AggregateJob {
  readonly shift: number;
  readonly events: BlockedRows;
  readonly inputs: readonly Input[];
  /** Which inputs hold the events' times, and when they became known. */
  readonly time: number;
  readonly knownAt?: number;
  /** Each query is a row of the result, for a key as of a cutoff. They may be the events. */
  readonly queries: BlockedRows | 'events';
  /** A number where all queries have the same one, and NaN where there is none. */
  readonly cutoffs: Numbers;
  /** The days that the cutoffs start, for snapshots in a zone that may skip a day. */
  readonly days?: Numbers;
  readonly inclusive: boolean;
  readonly timeZone: string;
  readonly windows: readonly TimeWindow[];
  readonly splits: readonly Split[];
}

/** The times that place events in windows. Without a cutoff all events count, even at a null time. */
export function timesOf(job: AggregateJob, inputs: readonly Float64Array[]): Float64Array {
  const times = inputs[job.time];
  return Number.isNaN(job.cutoffs) ? allocateFloats(times.length) : times;
}
