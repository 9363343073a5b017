// Statistics of events in time. They skip an event whose value or time is null.
import type { Events, Statistic } from './statistic.js';

/** Loads `[1, value, time]` and then zeros, or all zeros for a skipped event. */
function loadTimed(states: Float64Array, { order, values, times }: Events, width: number): void {
  const count = order.length;
  states.fill(0, width, width * (count + 1));
  for (let event = 0, at = width; event < count; event++, at += width) {
    const value = values[order[event]];
    const time = times[order[event]];
    if (value !== value || time !== time) continue;
    states[at] = 1;
    states[at + 1] = value;
    states[at + 2] = time;
  }
}

/** Where a side has no values, copies the other one and says so. */
function copiesSide(
  states: Float64Array,
  at: number,
  left: number,
  right: number,
  width: number,
): boolean {
  if (states[left] > 0 && states[right] > 0) return false;
  const source = states[left] > 0 ? left : right;
  for (let slot = 0; slot < width; slot++) states[at + slot] = states[source + slot];
  return true;
}

/** `[count, value, time]` of the event that is least or greatest by (time, value). */
function outermost(direction: 1 | -1): Statistic {
  return {
    empty: [0, 0, 0],
    load: (states, events) => loadTimed(states, events, 3),
    merge(states, { operands, stepCount, firstMerged }) {
      for (let step = 0, at = 3 * firstMerged; step < stepCount; step++, at += 3) {
        const left = 3 * operands[2 * step];
        const right = 3 * operands[2 * step + 1];
        if (copiesSide(states, at, left, right, 3)) continue;
        const slot = states[left + 2] === states[right + 2] ? 1 : 2;
        const rightWins = direction * states[right + slot] > direction * states[left + slot];
        const winner = rightWins ? right : left;
        states[at] = states[left] + states[right];
        states[at + 1] = states[winner + 1];
        states[at + 2] = states[winner + 2];
      }
    },
  };
}

export const earliest = outermost(-1);
export const latest = outermost(1);

/** `[count, earliest time, latest time]` */
export const span: Statistic = {
  empty: [0, 0, 0],
  load(states, events) {
    loadTimed(states, events, 3);
    for (let at = 3; at <= 3 * events.order.length; at += 3) states[at + 1] = states[at + 2];
  },
  merge(states, { operands, stepCount, firstMerged }) {
    for (let step = 0, at = 3 * firstMerged; step < stepCount; step++, at += 3) {
      const left = 3 * operands[2 * step];
      const right = 3 * operands[2 * step + 1];
      if (copiesSide(states, at, left, right, 3)) continue;
      states[at] = states[left] + states[right];
      states[at + 1] = Math.min(states[left + 1], states[right + 1]);
      states[at + 2] = Math.max(states[left + 2], states[right + 2]);
    }
  },
};

/**
 * `[count, mean value, anchor time, mean time after the anchor, sum of squared time deviations, sum
 * of products of deviations]`. The anchor is an event's own time, so close times keep their digits.
 */
export const line: Statistic = {
  empty: [0, 0, 0, 0, 0, 0],
  load: (states, events) => loadTimed(states, events, 6),
  merge(states, { operands, stepCount, firstMerged }) {
    for (let step = 0, at = 6 * firstMerged; step < stepCount; step++, at += 6) {
      const left = 6 * operands[2 * step];
      const right = 6 * operands[2 * step + 1];
      if (copiesSide(states, at, left, right, 6)) continue;
      const count = states[left] + states[right];
      const rightShare = states[right] / count;
      const valueGap = states[right + 1] - states[left + 1];
      const timeGap = states[right + 2] - states[left + 2] + (states[right + 3] - states[left + 3]);
      const weightedGap = timeGap * states[left] * rightShare;
      states[at] = count;
      states[at + 1] = states[left + 1] + valueGap * rightShare;
      states[at + 2] = states[left + 2];
      states[at + 3] = states[left + 3] + timeGap * rightShare;
      states[at + 4] = states[left + 4] + states[right + 4] + weightedGap * timeGap;
      states[at + 5] = states[left + 5] + states[right + 5] + weightedGap * valueGap;
    }
  },
};

/**
 * `[count, weighted sum, latest time, sum of weights]`. Weights are relative to the latest event,
 * so they cannot all vanish however old the events are; the cutoff cancels out of the mean.
 */
export const decay: Statistic = {
  empty: [0, 0, 0, 0],
  load(states, events) {
    loadTimed(states, events, 4);
    for (let at = 4; at <= 4 * events.order.length; at += 4) states[at + 3] = states[at];
  },
  merge(states, { operands, stepCount, firstMerged }, halfLife) {
    for (let step = 0, at = 4 * firstMerged; step < stepCount; step++, at += 4) {
      const left = 4 * operands[2 * step];
      const right = 4 * operands[2 * step + 1];
      if (copiesSide(states, at, left, right, 4)) continue;
      const newer = states[left + 2] > states[right + 2] ? left : right;
      const older = left + right - newer;
      const fading = Math.exp((Math.LN2 * (states[older + 2] - states[newer + 2])) / halfLife);
      states[at] = states[left] + states[right];
      states[at + 1] = states[newer + 1] + states[older + 1] * fading;
      states[at + 2] = states[newer + 2];
      states[at + 3] = states[newer + 3] + states[older + 3] * fading;
    }
  },
};
