import type { Decomposition } from '@featureloom/core/internal';

/**
 * Classical decomposition: the trend is a centred mean over one period, null for half a period at each
 * end, and the seasonal part is each phase's mean departure from it. The values cover two periods.
 */
export function decomposeClassically(
  values: Float64Array,
  period: number,
  model: Decomposition['model'],
  trend: Float64Array,
  seasonal: Float64Array,
): void {
  const { length } = values;
  const half = period >> 1;
  const isAdditive = model === 'additive';
  const sums = new Float64Array(period);
  const counts = new Float64Array(period);
  // An even period has no middle row, so it takes one row more and both end rows count half.
  const endWeight = period % 2 === 0 ? 0.5 : 1;
  trend.fill(NaN);
  for (let row = half; row < length - half; row++) {
    let sum = endWeight * (values[row - half] + values[row + half]);
    for (let inner = row - half + 1; inner < row + half; inner++) sum += values[inner];
    trend[row] = sum / period;
    sums[row % period] += isAdditive ? values[row] - trend[row] : values[row] / trend[row];
    counts[row % period]++;
  }
  let level = 0;
  for (let phase = 0; phase < period; phase++) level += sums[phase] / counts[phase];
  level /= period;
  for (let row = 0; row < length; row++) {
    const departure = sums[row % period] / counts[row % period];
    seasonal[row] = isAdditive ? departure - level : departure / level;
  }
}
