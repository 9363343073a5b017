// What depends on the order of the values.
import { aggregate, finishing, growing, type Growing, type SharedState } from './descriptor.js';

/** The steps from each value to the next, and the ends that a neighbouring part joins on to. */
class Path implements Growing {
  count = 0;
  first = NaN;
  last = NaN;
  startsFalling = false;
  endsRising = false;
  changes = 0;
  distance = 0;
  peaks = 0;

  add(value: number): this {
    const rises = value > this.last;
    const falls = value < this.last;
    if (this.count === 0) this.first = value;
    if (this.count === 1) this.startsFalling = falls;
    if (rises || falls) {
      this.changes++;
      this.distance += Math.abs(value - this.last);
    }
    this.peaks += Number(this.endsRising && falls);
    this.endsRising = rises;
    this.last = value;
    this.count++;
    return this;
  }

  absorb(later: Path): this {
    this.add(later.first);
    if (later.count === 1) return this;
    if (this.count === 1) this.startsFalling = later.startsFalling;
    this.peaks += later.peaks + Number(this.endsRising && later.startsFalling);
    this.changes += later.changes;
    this.distance += later.distance;
    this.endsRising = later.endsRising;
    this.last = later.last;
    this.count += later.count - 1;
    return this;
  }
}

const path = growing(() => new Path());

/** The lengths of the runs of true values at both ends, and of the longest. */
class Streaks implements Growing {
  count = 0;
  leading = 0;
  trailing = 0;
  longest = 0;

  add(flag: number): this {
    this.trailing = flag ? this.trailing + 1 : 0;
    if (this.trailing === ++this.count) this.leading = this.count;
    this.longest = Math.max(this.longest, this.trailing);
    return this;
  }

  absorb(later: Streaks): this {
    this.longest = Math.max(this.longest, later.longest, this.trailing + later.leading);
    if (this.leading === this.count) this.leading += later.leading;
    this.trailing = later.trailing + (later.trailing === later.count ? this.trailing : 0);
    this.count += later.count;
    return this;
  }
}

const streaks = growing(() => new Streaks());

/** At least the last `n` values. It is cut only now and then, so that adding costs no copy. */
function tail(n: number): SharedState<number[]> {
  return {
    start: () => [],
    add: (values, value) => (values.push(value) > 2 * n + 32 ? values.slice(-n) : values),
    merge: (earlier, later) =>
      later.length >= n ? later : earlier.slice(later.length - n).concat(later),
  };
}

const picking = { takes: 'comparable', result: 'same', picks: true, needs: 'order' } as const;
const counting = { result: 'integer', isZeroOverNothing: true, needs: 'order' } as const;

export const SEQUENCES = {
  first: aggregate({
    ...picking,
    words: 'Earliest',
    meaning: 'The first value in order',
    plain: () => finishing(path, ({ first }) => first),
  }),
  last: aggregate({
    ...picking,
    words: 'Latest',
    meaning: 'The last value in order',
    plain: () => finishing(path, ({ last }) => last),
  }),
  nthLast: aggregate({
    ...picking,
    parameters: ['n'],
    words: 'N-th latest',
    meaning: 'The `n`-th value from the end, in order; null with fewer',
    plain: ({ n }) => finishing(tail(n), (values) => values.at(-n) ?? NaN),
  }),
  lastValues: aggregate({
    takes: 'comparable',
    parameters: ['n'],
    result: 'list',
    needs: 'order',
    words: 'Latest values of',
    meaning: 'A list of at most `n` values, the newest first',
    plain: ({ n }) => finishing(tail(n), (values) => values.slice(-n).reverse()),
  }),
  changes: aggregate({
    ...counting,
    takes: 'comparable',
    words: 'Number of changes in',
    meaning: 'How often a value differs from the one before it, in order',
    plain: () => finishing(path, ({ changes }) => changes),
  }),
  meanAbsChange: aggregate({
    takes: 'number',
    result: 'float',
    needs: 'order',
    words: 'Mean size of the steps in',
    meaning: 'The mean size of the steps from each value to the next; null below two values',
    plain: () => finishing(path, ({ count, distance }) => distance / (count - 1)),
  }),
  peaks: aggregate({
    ...counting,
    takes: 'comparable',
    words: 'Number of peaks in',
    meaning: 'How many values are greater than both of their neighbours, in order',
    plain: () => finishing(path, ({ peaks }) => peaks),
  }),
  longestStreak: aggregate({
    ...counting,
    takes: 'boolean',
    words: 'Longest run of events with',
    meaning: 'The most consecutive rows, in order, where it is true',
    plain: () => finishing(streaks, ({ longest }) => longest),
  }),
  currentStreak: aggregate({
    ...counting,
    takes: 'boolean',
    words: 'Current run of events with',
    meaning: 'The consecutive rows, up to the last one, where it is true',
    plain: () => finishing(streaks, ({ trailing }) => trailing),
  }),
};
