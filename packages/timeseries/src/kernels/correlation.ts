import type { Autocorrelation } from '@featureloom/core/internal';

/** Each estimate fills `results` from lag 1 on, and leaves NaN where it is undefined. */
type Estimator = (values: Float64Array, results: Float64Array) => void;

export const ESTIMATORS: Readonly<Record<Autocorrelation['estimate'], Estimator>> = {
  pearson(values, results) {
    for (let lag = 1; lag <= results.length; lag++) results[lag - 1] = pearson(values, lag);
  },
  standard,
  partial(values, results) {
    standard(values, results);
    durbinLevinson(results);
  },
};

/** The correlation of the pairs `lag` apart in which neither value is null. */
function pearson(values: Float64Array, lag: number): number {
  const pairs = values.length - lag;
  let first = 0;
  while (first < pairs && Number.isNaN(values[first] - values[first + lag])) first++;
  if (first >= pairs) return NaN;
  // Measured from its first value, a constant side is exactly zero, whatever a mean would round to.
  const earlyOrigin = values[first];
  const lateOrigin = values[first + lag];
  let count = 0;
  let earlySum = 0;
  let lateSum = 0;
  for (let row = 0; row < pairs; row++) {
    if (Number.isNaN(values[row]) || Number.isNaN(values[row + lag])) continue;
    count++;
    earlySum += values[row] - earlyOrigin;
    lateSum += values[row + lag] - lateOrigin;
  }
  const earlyMean = earlySum / count;
  const lateMean = lateSum / count;
  let products = 0;
  let earlySquares = 0;
  let lateSquares = 0;
  for (let row = 0; row < pairs; row++) {
    if (Number.isNaN(values[row]) || Number.isNaN(values[row + lag])) continue;
    const early = values[row] - earlyOrigin - earlyMean;
    const late = values[row + lag] - lateOrigin - lateMean;
    products += early * late;
    earlySquares += early * early;
    lateSquares += late * late;
  }
  const correlation = products / Math.sqrt(earlySquares) / Math.sqrt(lateSquares);
  return Math.max(-1, Math.min(1, correlation));
}

/** Autocovariances about the whole series' mean, over its variance. A null makes all of them null. */
function standard(values: Float64Array, results: Float64Array): void {
  const { length } = values;
  let sum = 0;
  for (let row = 0; row < length; row++) sum += values[row] - values[0];
  const centred = new Float64Array(length);
  for (let row = 0; row < length; row++) centred[row] = values[row] - values[0] - sum / length;
  const squares = laggedProducts(centred, 0);
  for (let lag = 1; lag <= results.length; lag++) {
    results[lag - 1] = lag < length ? laggedProducts(centred, lag) / squares : NaN;
  }
}

function laggedProducts(values: Float64Array, lag: number): number {
  let sum = 0;
  for (let row = lag; row < values.length; row++) sum += values[row] * values[row - lag];
  return sum;
}

/** Replaces autocorrelations by partial ones: the last coefficient of each order's autoregression. */
function durbinLevinson(results: Float64Array): void {
  const correlations = results.slice();
  let coefficients = new Float64Array(results.length);
  let previous = new Float64Array(results.length);
  let unexplained = 1;
  for (let order = 0; order < results.length && !Number.isNaN(correlations[order]); order++) {
    [previous, coefficients] = [coefficients, previous];
    let predicted = 0;
    for (let lag = 0; lag < order; lag++)
      predicted += previous[lag] * correlations[order - 1 - lag];
    const partial = (correlations[order] - predicted) / unexplained;
    for (let lag = 0; lag < order; lag++) {
      coefficients[lag] = previous[lag] - partial * previous[order - 1 - lag];
    }
    coefficients[order] = partial;
    results[order] = partial;
    unexplained *= 1 - partial * partial;
  }
}
