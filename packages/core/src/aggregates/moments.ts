// Spread and shape. States hold deviations from their own mean, since sums of powers lose digits.
import { variesAbout } from '../precision.js';
import { MICROS_PER_DAY } from '../time/calendar.js';
import { aggregate, finishing, type MergingForm, type Summary } from './descriptor.js';

/** The sums of deviations to the powers 2, 3 and 4. */
interface Shape {
  count: number;
  mean: number;
  second: number;
  third: number;
  fourth: number;
}

/** A part's sums about a point that lies `offset` below its own mean, as by Pébay. */
function about({ count, second, third, fourth }: Shape, offset: number): number[] {
  const weighted = count * offset * offset;
  return [
    second + weighted,
    third + offset * (3 * second + weighted),
    fourth + offset * (4 * third + offset * (6 * second + weighted)),
  ];
}

function mergeShapes(left: Shape, right: Shape): Shape {
  if (left.count === 0) return right;
  const count = left.count + right.count;
  const gap = right.mean - left.mean;
  const shift = gap * (right.count / count);
  const ofRight = about(right, gap * (left.count / count));
  const [second, third, fourth] = about(left, -shift).map((sum, power) => sum + ofRight[power]);
  return { count, mean: left.mean + shift, second, third, fourth };
}

const shape: Summary<Shape> = {
  start: () => ({ count: 0, mean: 0, second: 0, third: 0, fourth: 0 }),
  add: (state, mean) => mergeShapes(state, { count: 1, mean, second: 0, third: 0, fourth: 0 }),
  merge: mergeShapes,
};

function ofVaried(compute: (state: Shape) => number): MergingForm<Shape> {
  return finishing(shape, (state) =>
    variesAbout(state.mean, state.second, state.count) ? compute(state) : NaN,
  );
}

/** Of a value and another number: the sums of their squared deviations, and of their products. */
interface Pairs {
  count: number;
  mean: number;
  otherMean: number;
  squares: number;
  otherSquares: number;
  products: number;
}

function absorbPairs(state: Pairs, later: Pairs): Pairs {
  const share = later.count / (state.count + later.count);
  const gap = later.mean - state.mean;
  const otherGap = later.otherMean - state.otherMean;
  const weight = state.count * share;
  state.count += later.count;
  state.mean += gap * share;
  state.otherMean += otherGap * share;
  state.squares += later.squares + weight * gap * gap;
  state.otherSquares += later.otherSquares + weight * otherGap * otherGap;
  state.products += later.products + weight * gap * otherGap;
  return state;
}

function samePairs(count: number, mean: number, otherMean: number): Pairs {
  return { count, mean, otherMean, squares: 0, otherSquares: 0, products: 0 };
}

const pairs: Summary<Pairs> = {
  start: () => samePairs(0, 0, 0),
  add: (state, value, _time, other) => absorbPairs(state, samePairs(1, value, other)),
  merge: (earlier, later) => absorbPairs({ ...earlier }, later),
};

function correlationOf({ count, mean, otherMean, squares, otherSquares, products }: Pairs): number {
  if (!variesAbout(mean, squares, count) || !variesAbout(otherMean, otherSquares, count))
    return NaN;
  return Math.max(-1, Math.min(1, products / Math.sqrt(squares) / Math.sqrt(otherSquares)));
}

/** Times count from an event's own, so that close ones keep their digits. */
interface Line {
  readonly anchor: number;
  readonly pairs: Pairs;
}

const line: Summary<Line> = {
  start: () => ({ anchor: NaN, pairs: pairs.start() }),
  add(state, value, time) {
    const anchor = state.pairs.count === 0 ? time : state.anchor;
    return { anchor, pairs: pairs.add(state.pairs, value, time, time - anchor) };
  },
  merge({ anchor, pairs: earlier }, later) {
    const otherMean = later.pairs.otherMean + (later.anchor - anchor);
    return { anchor, pairs: pairs.merge(earlier, { ...later.pairs, otherMean }) };
  },
};

const statistic = { takes: 'number', result: 'float' } as const;

export const MOMENTS = {
  variance: aggregate({
    ...statistic,
    words: 'Sample variance of',
    meaning: 'Of a sample; null below two values',
    plain: () => finishing(shape, ({ count, second }) => second / (count - 1)),
  }),
  stddev: aggregate({
    ...statistic,
    words: 'Sample standard deviation of',
    meaning: 'The standard deviation of a sample; null below two values',
    plain: () => finishing(shape, ({ count, second }) => Math.sqrt(second / (count - 1))),
  }),
  skewness: aggregate({
    ...statistic,
    words: 'Skewness of',
    meaning: 'From population moments; null for a constant',
    plain: () => ofVaried(({ count, second, third }) => third / second / Math.sqrt(second / count)),
  }),
  kurtosis: aggregate({
    ...statistic,
    words: 'Excess kurtosis of',
    meaning: 'Excess kurtosis, from population moments; null for a constant',
    plain: () => ofVaried(({ count, second, fourth }) => (fourth / second) * (count / second) - 3),
  }),
  covariance: aggregate({
    ...statistic,
    parameters: ['with'],
    words: 'Sample covariance of',
    meaning: 'Of a sample; null below two rows',
    plain: () =>
      finishing(pairs, ({ count, products }) =>
        Number.isFinite(products) ? products / (count - 1) : NaN,
      ),
  }),
  correlation: aggregate({
    ...statistic,
    parameters: ['with'],
    words: 'Correlation of',
    meaning: "Pearson's; null where either side is constant",
    plain: () => finishing(pairs, correlationOf),
  }),
  slope: aggregate({
    ...statistic,
    needs: 'time',
    keepsTimeForward: true,
    words: 'Least-squares slope per day of',
    meaning: 'Least-squares change per day',
    plain: () =>
      finishing(
        line,
        (state) => (state.pairs.products / state.pairs.otherSquares) * MICROS_PER_DAY,
      ),
  }),
};
