// Ages, and the gaps between events. A day has 24 hours.
import { MICROS_PER_DAY } from '../time/calendar.js';
import {
  aggregate,
  finishing,
  growing,
  type Growing,
  type MergingForm,
  type SharedState,
} from './descriptor.js';

class Gaps implements Growing {
  first = NaN;
  last = NaN;
  count = 0;
  least = Infinity;
  most = 0;
  mean = 0;
  /** The sum of the gaps' squared deviations from their mean. */
  squares = 0;

  add(_value: number, time: number): this {
    // Two infinite times have no difference.
    const gap = time === this.last ? 0 : time - this.last;
    if (Number.isNaN(this.first)) this.first = time;
    else this.#include(1, gap, gap, gap, 0);
    this.last = time;
    return this;
  }

  absorb({ first, last, count, least, most, mean, squares }: Gaps): this {
    this.add(NaN, first);
    if (count > 0) this.#include(count, least, most, mean, squares);
    this.last = last;
    return this;
  }

  #include(count: number, least: number, most: number, mean: number, squares: number): void {
    const share = count / (this.count + count);
    const distance = mean - this.mean;
    this.squares += squares + this.count * share * distance * distance;
    this.mean += distance * share;
    this.count += count;
    this.least = Math.min(this.least, least);
    this.most = Math.max(this.most, most);
  }
}

const gaps = growing(() => new Gaps());

/** Null with fewer gaps than `leastCount`. */
function inDays(leastCount: number, micros: (state: Gaps, now: number) => number): MergingForm {
  return finishing(gaps, (state, now) =>
    state.count >= leastCount ? micros(state, now) / MICROS_PER_DAY : NaN,
  );
}

/** Weights are relative to the latest event, so they cannot all vanish however old the events are. */
class Decay implements Growing {
  latest = -Infinity;
  sum = 0;
  weights = 0;

  constructor(private readonly halfLife: number) {}

  add(value: number, time: number): this {
    return this.#extend(time, value, 1);
  }

  absorb({ latest, sum, weights }: Decay): this {
    return this.#extend(latest, sum, weights);
  }

  /** What is left of the latest event at a later time. */
  shareAt(time: number): number {
    return time === this.latest ? 1 : Math.exp((Math.LN2 * (this.latest - time)) / this.halfLife);
  }

  #extend(latest: number, sum: number, weights: number): this {
    const kept = this.shareAt(latest);
    this.latest = latest;
    this.sum = this.sum * kept + sum;
    this.weights = this.weights * kept + weights;
    return this;
  }
}

const decay = (halfLife: number): SharedState<Decay> => growing(() => new Decay(halfLife));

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
      finishing(decay(halfLife), (state, now) => state.sum * state.shareAt(now)),
  }),
};
