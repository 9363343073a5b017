import { loop } from '../loops/call-loop.js';
import type { Statistic } from './statistic.js';

const loadValues = loop<[Float64Array, Float64Array, Int32Array, number, number, number]>(
  'loadValues',
  1,
);

/** An event's state is its count and its value, and then zeros. */
function ofValues(empty: readonly number[], merge: Statistic['merge']): Statistic {
  const load: Statistic['load'] = (states, { values, order }) =>
    loadValues(states, values, order, order.length, empty.length, empty[1]);
  return { empty, load, merge };
}

/** Merges with a loop of assembly/statistics.ts. */
function mergeWith(name: string, ...settings: number[]): Statistic['merge'] {
  const merge = loop<[Float64Array, Int32Array, ...number[]]>(name, 1);
  return (states, { operands, stepCount, firstMerged }) =>
    merge(states, operands, stepCount, firstMerged, ...settings);
}

/** `[count, sum]` */
export const total = ofValues([0, 0], mergeWith('mergeTotals'));

/** `[count, sum]` of integers. The sum is infinite from the moment that it would lose a digit. */
export const exactTotal = ofValues([0, 0], mergeWith('mergeExactTotals'));

/** `[count, extreme]` */
export const least = ofValues([0, Infinity], mergeWith('mergeExtremes', -1));
export const greatest = ofValues([0, -Infinity], mergeWith('mergeExtremes', 1));

/** `[count, mean, sum of squared deviations]` */
export const spread = ofValues([0, 0, 0], mergeWith('mergeSpreads'));

/** `[count, mean, and the sums of deviations to the powers 2, 3 and 4]`, merged as by Pébay. */
export const shape = ofValues([0, 0, 0, 0, 0], (states, { operands, stepCount, firstMerged }) => {
  for (let step = 0, at = 5 * firstMerged; step < stepCount; step++, at += 5) {
    const left = 5 * operands[2 * step];
    const right = 5 * operands[2 * step + 1];
    const count = states[left] + states[right];
    const gap = states[right + 1] - states[left + 1];
    // How far each side's mean lies from the merged one.
    const leftOffset = -gap * (states[right] / (count || 1));
    const rightOffset = gap * (states[left] / (count || 1));
    states[at] = count;
    states[at + 1] = states[left + 1] - leftOffset;
    states[at + 2] = states[at + 3] = states[at + 4] = 0;
    addMoments(states, at, left, leftOffset);
    addMoments(states, at, right, rightOffset);
  }
});

/** Adds a part's moments about a point that lies `offset` below its own mean. */
function addMoments(states: Float64Array, at: number, part: number, offset: number): void {
  const weighted = states[part] * offset * offset;
  const second = states[part + 2];
  const third = states[part + 3];
  states[at + 2] += second + weighted;
  states[at + 3] += third + offset * (3 * second + weighted);
  states[at + 4] += states[part + 4] + offset * (4 * third + offset * (6 * second + weighted));
}
