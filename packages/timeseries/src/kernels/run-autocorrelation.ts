import { variesBetween } from '@featureloom/core/internal';
import type { Autocorrelation, SeriesSet, WarningHandler } from '@featureloom/core/internal';
import { allocateFloats } from '@featureloom/engine/internal';
import { ESTIMATORS } from './correlation.js';
import {
  FaultLog,
  describeGap,
  describeLength,
  findClockChange,
  findMissingValue,
} from './faults.js';
import { spacingOf } from './spacing.js';

export function runAutocorrelation(
  set: SeriesSet,
  { lags, estimate }: Autocorrelation,
  warn: WarningHandler,
): Float64Array[] {
  const faults = new FaultLog(set);
  const columns = Array.from({ length: lags }, () => allocateFloats(set.all.length));
  const results = new Float64Array(lags);
  // A correlation needs two pairs, and a covariance about the series' mean only one.
  const leastLength = lags + (estimate === 'pearson' ? 2 : 1);
  set.all.forEach((series, index) => {
    const { gapAt, period } = spacingOf(series.times, set.timeType, set.zone);
    if (gapAt)
      faults.add(series, { code: 'SERIES_UNEVEN', problem: describeGap(set, series, gapAt) });
    const change = period && lags >= period && findClockChange(set, series, period);
    if (change) faults.add(series, change);
    const missing = estimate === 'pearson' ? undefined : findMissingValue(set, series);
    if (missing) faults.add(series, missing);
    else if (series.rows.length < leastLength && set.rowCount > 0) {
      faults.add(series, { code: 'SERIES_TOO_SHORT_FOR_LAGS', problem: describeLength(series) });
    }
    if (varies(series.values)) ESTIMATORS[estimate](series.values, results);
    else results.fill(NaN);
    for (let lag = 0; lag < lags; lag++) columns[lag][index] = results[lag];
  });
  faults.report(warn);
  return columns;
}

function varies(values: Float64Array): boolean {
  let least = Infinity;
  let most = -Infinity;
  for (const value of values) {
    if (value < least) least = value;
    if (value > most) most = value;
  }
  return variesBetween(least, most);
}
