import type { Events, Statistic, Steps } from './statistic.js';
import type { WorkspaceLoop } from './workspace.js';

/** 0 for NaN and otherwise 1. Unlike a test for equality, this compiles to no branch. */
function isPresent(value: number): number {
  return +(value <= Infinity);
}

/** Loads `[1, value]`, or `[0, absent]` for a null. */
const loadCounted: WorkspaceLoop<(events: Events, absent: number) => void> =
  ({ states, order, inputs }) =>
  ({ count, firstValue }, absent) => {
    for (let event = 0, at = 2; event < count; event++, at += 2) {
      const value = inputs[firstValue + order[event]];
      const present = isPresent(value);
      // A null lands on the count and is overwritten there, which avoids a branch.
      states[at + 1] = absent;
      states[at + present] = value;
      states[at] = present;
    }
  };

const mergeTotals: WorkspaceLoop<(steps: Steps) => void> =
  ({ states, operands }) =>
  ({ stepCount, firstMerged }) => {
    for (let step = 0, at = 2 * firstMerged; step < stepCount; step++, at += 2) {
      const left = 2 * operands[2 * step];
      const right = 2 * operands[2 * step + 1];
      states[at] = states[left] + states[right];
      states[at + 1] = states[left + 1] + states[right + 1];
    }
  };

/** `[count, sum]` */
export const total: Statistic = {
  empty: [0, 0],
  load: (workspace, events) => workspace.bind(loadCounted)(events, 0),
  merge: (workspace, steps) => workspace.bind(mergeTotals)(steps),
};

const mergeExactTotals: WorkspaceLoop<(steps: Steps) => void> =
  ({ states, operands }) =>
  ({ stepCount, firstMerged }) => {
    for (let step = 0, at = 2 * firstMerged; step < stepCount; step++, at += 2) {
      const left = 2 * operands[2 * step];
      const right = 2 * operands[2 * step + 1];
      const first = states[left + 1];
      const second = states[right + 1];
      states[at] = states[left] + states[right];
      if (Math.abs(first) < 2 ** 53 && Math.abs(second) < 2 ** 53) states[at + 1] = first + second;
      else states[at + 1] = Infinity;
    }
  };

/** `[count, sum]` of integers. The sum is infinite from the moment that it would lose a digit. */
export const exactTotal: Statistic = {
  ...total,
  merge: (workspace, steps) => workspace.bind(mergeExactTotals)(steps),
};

const mergeExtremes: WorkspaceLoop<(steps: Steps, direction: number) => void> =
  ({ states, operands }) =>
  ({ stepCount, firstMerged }, direction) => {
    for (let step = 0, at = 2 * firstMerged; step < stepCount; step++, at += 2) {
      const left = 2 * operands[2 * step];
      const right = 2 * operands[2 * step + 1];
      // The winner is found by arithmetic, because a branch on data cannot be predicted.
      const rightWins = +(direction * states[right + 1] > direction * states[left + 1]);
      states[at] = states[left] + states[right];
      states[at + 1] = states[left + 1 + ((right - left) & -rightWins)];
    }
  };

/** `[count, extreme]` */
function extreme(direction: 1 | -1): Statistic {
  const absent = -direction * Infinity;
  return {
    empty: [0, absent],
    load: (workspace, events) => workspace.bind(loadCounted)(events, absent),
    merge: (workspace, steps) => workspace.bind(mergeExtremes)(steps, direction),
  };
}

export const least = extreme(-1);
export const greatest = extreme(1);

const loadMoments: WorkspaceLoop<(events: Events, width: number) => void> =
  ({ states, order, inputs }) =>
  ({ count, firstValue }, width) => {
    states.fill(0, width, width * (count + 1));
    for (let event = 0, at = width; event < count; event++, at += width) {
      const value = inputs[firstValue + order[event]];
      const present = isPresent(value);
      states[at + present] = value;
      states[at] = present;
    }
  };

const mergeSpreads: WorkspaceLoop<(steps: Steps) => void> =
  ({ states, operands }) =>
  ({ stepCount, firstMerged }) => {
    for (let step = 0, at = 3 * firstMerged; step < stepCount; step++, at += 3) {
      const left = 3 * operands[2 * step];
      const right = 3 * operands[2 * step + 1];
      const count = states[left] + states[right];
      const gap = states[right + 1] - states[left + 1];
      const shift = gap * (states[right] / (count || 1));
      states[at] = count;
      states[at + 1] = states[left + 1] + shift;
      states[at + 2] = states[left + 2] + states[right + 2] + gap * states[left] * shift;
    }
  };

/** `[count, mean, sum of squared deviations]`, merged as by Chan, Golub and LeVeque. */
export const spread: Statistic = {
  empty: [0, 0, 0],
  load: (workspace, events) => workspace.bind(loadMoments)(events, 3),
  merge: (workspace, steps) => workspace.bind(mergeSpreads)(steps),
};

/** `[count, mean, and the sums of deviations to the powers 2, 3 and 4]`, merged as by Pébay. */
export const shape: Statistic = {
  empty: [0, 0, 0, 0, 0],
  load: (workspace, events) => workspace.bind(loadMoments)(events, 5),
  merge({ buffers: { states, operands } }, { stepCount, firstMerged }) {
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
  },
};

/** Adds a part's moments about a point that lies `offset` below its own mean. */
function addMoments(states: Float64Array, at: number, part: number, offset: number): void {
  const weighted = states[part] * offset * offset;
  const second = states[part + 2];
  const third = states[part + 3];
  states[at + 2] += second + weighted;
  states[at + 3] += third + offset * (3 * second + weighted);
  states[at + 4] += states[part + 4] + offset * (4 * third + offset * (6 * second + weighted));
}
