// Ages, and the gaps between events. A day has 24 hours.
import { MICROS_PER_DAY } from '../time/calendar.js';
import { aggregate, finishing, type MergingForm, type Summary } from './descriptor.js';

interface Gaps {
  /** NaN before the first event. */
  first: number;
  last: number;
  count: number;
  least: number;
  most: number;
  mean: number;
  /** The sum of the gaps' squared deviations from their mean. */
  squares: number;
}

function gapless(time: number): Gaps {
  return { first: time, last: time, count: 0, least: Infinity, most: 0, mean: 0, squares: 0 };
}

function addSpread(state: Gaps, count: number, mean: number, squares: number): void {
  const share = count / (state.count + count);
  const distance = mean - state.mean;
  state.squares += squares + state.count * share * distance * distance;
  state.mean += distance * share;
  state.count += count;
}

function goOnTo(state: Gaps, time: number): Gaps {
  // Two infinite times have no difference.
  const gap = time === state.last ? 0 : time - state.last;
  addSpread(state, 1, gap, 0);
  state.least = Math.min(state.least, gap);
  state.most = Math.max(state.most, gap);
  state.last = time;
  return state;
}

const gaps: Summary<Gaps> = {
  start: () => gapless(NaN),
  add: (state, _value, time) => (Number.isNaN(state.first) ? gapless(time) : goOnTo(state, time)),
  merge(earlier, later) {
    const state = goOnTo({ ...earlier }, later.first);
    if (later.count > 0) addSpread(state, later.count, later.mean, later.squares);
    state.least = Math.min(state.least, later.least);
    state.most = Math.max(state.most, later.most);
    state.last = later.last;
    return state;
  },
};

/** Null with fewer gaps than `leastCount`. */
function inDays(leastCount: number, micros: (state: Gaps, now: number) => number): MergingForm {
  return finishing(gaps, (state, now) =>
    state.count >= leastCount ? micros(state, now) / MICROS_PER_DAY : NaN,
  );
}

/** Weights are relative to the latest event, so they cannot all vanish however old the events are. */
interface Decay {
  latest: number;
  sum: number;
  weights: number;
}

function fading(from: number, to: number, halfLife: number): number {
  return from === to ? 1 : Math.exp((Math.LN2 * (from - to)) / halfLife);
}

function decay(halfLife: number): Summary<Decay> {
  const extend = (state: Decay, latest: number, sum: number, weights: number): Decay => {
    const kept = fading(state.latest, latest, halfLife);
    state.latest = latest;
    state.sum = state.sum * kept + sum;
    state.weights = state.weights * kept + weights;
    return state;
  };
  return {
    start: () => ({ latest: -Infinity, sum: 0, weights: 0 }),
    add: (state, value, time) => extend(state, time, value, 1),
    merge: (earlier, { latest, sum, weights }) => extend({ ...earlier }, latest, sum, weights),
  };
}

const ofGaps = { takes: 'rows', result: 'float', needs: 'time' } as const;

export const TIMES = {
  daysSinceFirst: aggregate({
    ...ofGaps,
    needs: 'age',
    words: 'Days since the first of the',
    meaning: 'Days from the first event to the cutoff',
    plain: () => inDays(0, ({ first }, now) => now - first),
  }),
  daysSinceLast: aggregate({
    ...ofGaps,
    needs: 'age',
    words: 'Days since the last of the',
    meaning: 'Days from the last event to the cutoff',
    plain: () => inDays(0, ({ last }, now) => now - last),
  }),
  meanDaysBetween: aggregate({
    ...ofGaps,
    words: 'Mean days between',
    meaning: 'The mean gap between events, in days; null below two events',
    plain: () => inDays(1, ({ first, last, count }) => (last - first) / count),
  }),
  minDaysBetween: aggregate({
    ...ofGaps,
    words: 'Fewest days between',
    meaning: 'The shortest gap',
    plain: () => inDays(1, ({ least }) => least),
  }),
  maxDaysBetween: aggregate({
    ...ofGaps,
    words: 'Most days between',
    meaning: 'The longest gap',
    plain: () => inDays(1, ({ most }) => most),
  }),
  stddevDaysBetween: aggregate({
    ...ofGaps,
    words: 'Sample standard deviation of the days between',
    meaning: "The gaps' sample standard deviation; null below three events",
    plain: () => inDays(2, ({ count, squares }) => Math.sqrt(squares / (count - 1))),
  }),
  ewma: aggregate({
    takes: 'number',
    parameters: ['halfLife'],
    result: 'float',
    needs: 'time',
    words: 'Exponentially weighted mean of',
    meaning: "A mean whose weights halve with each `halfLife` of an event's age, such as `30d`",
    plain: ({ halfLife }) => finishing(decay(halfLife), ({ sum, weights }) => sum / weights),
  }),
  decayedSum: aggregate({
    takes: 'number',
    countsRows: true,
    parameters: ['halfLife'],
    result: 'float',
    isZeroOverNothing: true,
    needs: 'age',
    words: 'Decayed sum of',
    meaning: 'Each value halves with each `halfLife` of its age. Without `of`, each row is 1',
    plain: ({ halfLife }) =>
      finishing(decay(halfLife), ({ latest, sum }, now) => sum * fading(latest, now, halfLife)),
  }),
};
