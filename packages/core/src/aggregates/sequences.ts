// What depends on the order of the values.
import { aggregate, finishing, type Summary } from './descriptor.js';

/** The steps from each value to the next, and the ends that a neighbouring part joins on to. */
interface Path {
  count: number;
  first: number;
  last: number;
  startsFalling: boolean;
  endsRising: boolean;
  changes: number;
  distance: number;
  peaks: number;
}

function standingAt(count: number, value: number): Path {
  return {
    count,
    first: value,
    last: value,
    startsFalling: false,
    endsRising: false,
    changes: 0,
    distance: 0,
    peaks: 0,
  };
}

function extendPath(path: Path, later: Path): Path {
  const rises = later.first > path.last;
  const falls = later.first < path.last;
  path.changes += later.changes + Number(rises || falls);
  path.distance += later.distance + (rises || falls ? Math.abs(later.first - path.last) : 0);
  path.peaks += later.peaks + Number((path.endsRising && falls) || (rises && later.startsFalling));
  if (path.count === 1) path.startsFalling = falls;
  path.endsRising = later.count === 1 ? rises : later.endsRising;
  path.last = later.last;
  path.count += later.count;
  return path;
}

const path: Summary<Path> = {
  start: () => standingAt(0, NaN),
  add: (state, value) =>
    state.count === 0 ? standingAt(1, value) : extendPath(state, standingAt(1, value)),
  merge: (earlier, later) => extendPath({ ...earlier }, later),
};

/** The lengths of the runs of true values at both ends, and of the longest. */
interface Streaks {
  count: number;
  leading: number;
  trailing: number;
  longest: number;
}

function extendStreaks(state: Streaks, later: Streaks): Streaks {
  state.longest = Math.max(state.longest, later.longest, state.trailing + later.leading);
  if (state.leading === state.count) state.leading += later.leading;
  state.trailing = later.trailing + (later.trailing === later.count ? state.trailing : 0);
  state.count += later.count;
  return state;
}

const streaks: Summary<Streaks> = {
  start: () => ({ count: 0, leading: 0, trailing: 0, longest: 0 }),
  add: (state, flag) =>
    extendStreaks(state, { count: 1, leading: flag, trailing: flag, longest: flag }),
  merge: (earlier, later) => extendStreaks({ ...earlier }, later),
};

/** At least the last `n` values. It is cut only now and then, so that adding costs no copy. */
function tail(n: number): Summary<number[]> {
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
    words: 'The n-th latest',
    meaning: 'The `n`-th value from the end, in order; null with fewer',
    plain: ({ n }) => finishing(tail(n), (values) => values.at(-n) ?? NaN),
  }),
  lastValues: aggregate({
    takes: 'comparable',
    parameters: ['n'],
    result: 'list',
    needs: 'order',
    words: 'The n latest values of',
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
    takes: 'number',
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
