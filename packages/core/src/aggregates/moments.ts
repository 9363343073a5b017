// Spread and shape. States hold deviations from their own mean, since sums of powers lose digits.
import { variesAbout } from '../precision.js';
import { MICROS_PER_DAY } from '../time/calendar.js';
import {
  aggregate,
  finishing,
  growing,
  type Growing,
  type MergingForm,
  type SharedState,
} from './descriptor.js';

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

const shape: SharedState<Shape> = {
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
class Pairs implements Growing {
  count = 0;
  mean = 0;
  otherMean = 0;
  squares = 0;
  otherSquares = 0;
  products = 0;

  add(value: number, _time: number, other: number): this {
    return this.#include(1, value, other);
  }

  /** `shift` is added to each of the later part's other numbers. */
  absorb(later: Pairs, shift = 0): this {
    this.squares += later.squares;
    this.otherSquares += later.otherSquares;
    this.products += later.products;
    return this.#include(later.count, later.mean, later.otherMean + shift);
  }

  #include(count: number, mean: number, otherMean: number): this {
    const share = count / (this.count + count);
    const weight = this.count * share;
    const gap = mean - this.mean;
    const otherGap = otherMean - this.otherMean;
    this.count += count;
    this.mean += gap * share;
    this.otherMean += otherGap * share;
    this.squares += weight * gap * gap;
    this.otherSquares += weight * otherGap * otherGap;
    this.products += weight * gap * otherGap;
    return this;
  }
}

const pairs = growing(() => new Pairs());

function correlationOf({ count, mean, otherMean, squares, otherSquares, products }: Pairs): number {
  if (!variesAbout(mean, squares, count) || !variesAbout(otherMean, otherSquares, count))
    return NaN;
  return Math.max(-1, Math.min(1, products / Math.sqrt(squares) / Math.sqrt(otherSquares)));
}

/** Times count from an event's own, so that close ones keep their digits. */
class Line implements Growing {
  anchor = NaN;
  readonly pairs = new Pairs();

  add(value: number, time: number): this {
    if (this.pairs.count === 0) this.anchor = time;
    this.pairs.add(value, time, time - this.anchor);
    return this;
  }

  absorb(later: Line): this {
    if (this.pairs.count === 0) this.anchor = later.anchor;
    this.pairs.absorb(later.pairs, later.anchor - this.anchor);
    return this;
  }
}

const line = growing(() => new Line());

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
