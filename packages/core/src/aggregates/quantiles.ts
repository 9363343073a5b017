import { aggregate } from './descriptor.js';

function quantile(values: Float64Array, p: number): number {
  return quantileOf(values.slice().sort(), p);
}

export function quantileOf(sorted: Pick<Float64Array, 'length' | 'at'>, p: number): number {
  const position = p * (sorted.length - 1);
  const below = sorted.at(Math.floor(position))!;
  const above = sorted.at(Math.ceil(position))!;
  return below === above ? below : below * (1 - (position % 1)) + above * (position % 1);
}

function medianDistance(values: Float64Array): number {
  const median = quantile(values, 0.5);
  if (!Number.isFinite(median)) return NaN;
  const distances = values.map((value) => Math.abs(value - median));
  return quantile(distances, 0.5);
}

const statistic = { takes: 'number', result: 'float' } as const;

export const QUANTILES = {
  median: aggregate({
    ...statistic,
    words: 'Median of',
    meaning: 'Exact; of two middle values, their mean',
    plain: () => ({ fromValues: (values) => quantile(values, 0.5) }),
  }),
  percentile: aggregate({
    ...statistic,
    parameters: ['p'],
    words: 'Quantile of',
    meaning: 'Exact, with linear interpolation. `p` is from 0 to 1',
    plain: ({ p }) => ({ fromValues: (values) => quantile(values, p) }),
  }),
  mad: aggregate({
    ...statistic,
    words: 'Median absolute deviation of',
    meaning: 'The median distance from the median, unscaled',
    plain: () => ({ fromValues: medianDistance }),
  }),
};
