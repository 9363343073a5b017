import { allocateIntegers, roomForIntegers } from '../columns/allocate.js';
import { sortByGroupAndTime } from '../keys/sort-by-time.js';
import type { Block } from './block.js';
import { gatherFloats, gatherIntegers, shifted } from './gather.js';
import type { Output } from './output.js';

/** The events that count for an aggregate, as its plain form takes them: by group, clock and value. */
export interface Sequence {
  readonly values: Float64Array;
  readonly times: Float64Array;
  readonly others: Float64Array;
  /** For each position among all sorted events, how many that count are before it. */
  readonly before: Int32Array;
  /** Where each event that counts has moved to, if any has. */
  readonly placeOf?: Int32Array;
}

export type SequenceInputs = Pick<Output, 'values' | 'other' | 'times'> & {
  /** Without it, the order does not matter. */
  readonly clock?: number;
  readonly skipsUntimed: boolean;
};

/** `order` sorts the block's events by group, and by time wherever a range can end. */
export function sequenceOf(inputs: SequenceInputs, block: Block, order: Int32Array): Sequence {
  const [values, times] = [block.inputs[inputs.values], block.inputs[inputs.times]];
  const before = roomForIntegers(order.length + 1);
  const counted = roomForIntegers(order.length);
  let count = 0;
  for (let position = 0; position < order.length; position++) {
    const event = order[position];
    before[position] = count;
    counted[count] = event;
    const hasTime = !inputs.skipsUntimed || times[event] === times[event];
    if (values[event] === values[event] && hasTime) count++;
  }
  before[order.length] = count;
  const present = counted.subarray(0, count);
  const moves =
    inputs.clock === undefined
      ? undefined
      : sortingOf(present, block, values, block.inputs[inputs.clock]);
  const events = moves ? gatherIntegers(present, moves) : present;
  const own = gatherFloats(values, events);
  return {
    values: own,
    times: gatherFloats(times, events),
    others: inputs.other === undefined ? own : gatherFloats(block.inputs[inputs.other], events),
    before,
    placeOf: moves && inverseOf(moves),
  };
}

/** The positions of some events by group, clock and value, or nothing where they are in that order. */
function sortingOf(
  events: Int32Array,
  block: Block,
  allValues: Float64Array,
  allClocks: Float64Array,
): Int32Array | undefined {
  const groups = gatherIntegers(block.groups, events);
  const values = gatherFloats(allValues, events);
  const clocks = shifted(gatherFloats(allClocks, events));
  if (isSorted(groups, clocks, values)) return undefined;
  const byValue = sortByGroupAndTime(groups, block.groupCount, values).order;
  const byClock = sortByGroupAndTime(groups, block.groupCount, gatherFloats(clocks, byValue)).order;
  return gatherIntegers(byValue, byClock);
}

function isSorted(groups: Int32Array, clocks: Float64Array, values: Float64Array): boolean {
  for (let at = 1; at < groups.length; at++) {
    if (clocks[at] > clocks[at - 1] || groups[at] !== groups[at - 1]) continue;
    if (clocks[at] < clocks[at - 1] || values[at] < values[at - 1]) return false;
  }
  return true;
}

function inverseOf(moves: Int32Array): Int32Array {
  const places = allocateIntegers(moves.length);
  for (let place = 0; place < moves.length; place++) places[moves[place]] = place;
  return places;
}

/**
 * A frame of rows can end among ties, which the sequence has sorted by value. For each edge, this
 * gives the nearest ones at or before it, and at or after it, that no event has moved across.
 */
export function uncrossedEdges(placeOf: Int32Array): [below: Int32Array, above: Int32Array] {
  const [below, above] = [
    allocateIntegers(placeOf.length + 1),
    allocateIntegers(placeOf.length + 1),
  ];
  for (let edge = 1, farthest = 0; edge <= placeOf.length; edge++) {
    farthest = Math.max(farthest, placeOf[edge - 1]);
    below[edge] = farthest < edge ? edge : below[edge - 1];
  }
  for (let edge = placeOf.length; edge > 0; edge--) {
    above[edge] = below[edge] === edge ? edge : above[edge + 1];
  }
  return [below, above];
}
