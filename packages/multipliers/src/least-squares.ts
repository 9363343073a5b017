import { lit, when, type Expression } from '@featureloom/core';

// Lines through values at positions 0, 1, 2, …, as expressions. Positions are centred on their
// middle, so that they sum to exactly 0 and large values do not cancel.

export type LineStatistic = 'slope' | 'intercept' | 'projection';
type Numeric = Expression<'number'>;
type Line = Record<LineStatistic, Numeric>;

/** For values that are never null. */
export function completeLine(values: readonly Numeric[]): Line {
  const count = values.length;
  const middle = (count - 1) / 2;
  const covariation = sumOf(values.map((value, index) => scaled(value, index - middle)));
  const slope = covariation.dividedBy((count * (count * count - 1)) / 12);
  const mean = sumOf(values.map((value) => scaled(value, 1))).dividedBy(count);
  const at = (position: number): Numeric => mean.plus(slope.times(position));
  return { slope, intercept: at(-middle), projection: at(middle + 1) };
}

/** Skips nulls. Below two values the variation is 0, and dividing by it gives null. */
export function lineWithGaps(values: readonly Numeric[]): Line {
  const middle = (values.length - 1) / 2;
  const sumOfPositions = (power: number): Numeric =>
    sumOf(values.map((value, index) => when(value.isNull(), 0, (index - middle) ** power)));
  const sumOfValues = (power: number): Numeric =>
    sumOf(values.map((value, index) => scaled(value, (index - middle) ** power).coalesce(0)));
  const [count, sumX, sumXX] = [0, 1, 2].map(sumOfPositions);
  const [sumY, sumXY] = [0, 1].map(sumOfValues);
  const covariation = count.times(sumXY).minus(sumX.times(sumY));
  const slope = covariation.dividedBy(count.times(sumXX).minus(sumX.times(sumX)));
  const at = (position: number): Numeric =>
    sumY.dividedBy(count).plus(slope.times(lit(position).minus(sumX.dividedBy(count))));
  return { slope, intercept: at(-middle), projection: at(middle + 1) };
}

/** Multiplying, unlike casting, refuses text. A float factor keeps integers from overflowing. */
function scaled(value: Numeric, factor: number): Numeric {
  return value.times(lit(factor).cast('float'));
}

/** A balanced tree, so that many periods stay shallow. */
function sumOf(terms: readonly Numeric[]): Numeric {
  if (terms.length === 1) return terms[0];
  const half = Math.ceil(terms.length / 2);
  return sumOf(terms.slice(0, half)).plus(sumOf(terms.slice(half)));
}
