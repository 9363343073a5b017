import type { Autocorrelation, SeriesSet, WarningHandler } from '@featureloom/core/internal';
import { allocateFloats } from '@featureloom/engine/internal';
import { ESTIMATORS } from './correlation.js';
import { FaultLog, describeGap, describeLength, findMissingValue } from './faults.js';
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
    const { gapAt } = spacingOf(series.times, set.timeType, set.zone);
    if (gapAt)
      faults.add(series, { code: 'SERIES_UNEVEN', problem: describeGap(set, series, gapAt) });
    const missing = estimate === 'pearson' ? undefined : findMissingValue(set, series);
    if (missing) faults.add(series, missing);
    else if (series.rows.length < leastLength && set.rowCount > 0) {
      faults.add(series, { code: 'SERIES_TOO_SHORT_FOR_LAGS', problem: describeLength(series) });
    }
    ESTIMATORS[estimate](series.values, results);
    for (let lag = 0; lag < lags; lag++) columns[lag][index] = results[lag];
  });
  faults.report(warn);
  return columns;
}
