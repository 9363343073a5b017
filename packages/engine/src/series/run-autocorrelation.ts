import { namesOf } from '@featureloom/core/internal';
import type { Autocorrelation, SeriesNode } from '@featureloom/core/internal';
import { allocateFloats } from '../columns/allocate.js';
import { NumberColumn } from '../columns/column.js';
import { takeColumn } from '../columns/take.js';
import type { Context } from '../context.js';
import { checkMemory } from '../memory-check.js';
import { relationOf } from '../tables/relation.js';
import type { Relation } from '../tables/relation.js';
import { ESTIMATORS } from './correlation.js';
import { FaultLog, describeGap, describeLength, findMissingValue } from './faults.js';
import { SeriesSet } from './series-set.js';
import { spacingOf } from './spacing.js';

export function runAutocorrelation(
  node: SeriesNode,
  { lags, estimate }: Autocorrelation,
  input: Relation,
  context: Context,
): Relation {
  const set = new SeriesSet(node, input, context);
  const faults = new FaultLog(set);
  checkMemory(set.all.length, lags);
  const columns = node.columns.map(() => allocateFloats(set.all.length));
  const results = new Float64Array(lags);
  // A correlation needs two pairs, and a covariance about the series' mean only one.
  const leastLength = lags + (estimate === 'pearson' ? 2 : 1);
  set.all.forEach((series, index) => {
    const { gapAt } = spacingOf(series.times, set.timeType, context.zone);
    if (gapAt)
      faults.add(series, { code: 'SERIES_UNEVEN', problem: describeGap(set, series, gapAt) });
    const missing = estimate === 'pearson' ? undefined : findMissingValue(set, series);
    if (missing) faults.add(series, missing);
    else if (series.rows.length < leastLength && input.rowCount > 0) {
      faults.add(series, { code: 'SERIES_TOO_SHORT_FOR_LAGS', problem: describeLength(series) });
    }
    ESTIMATORS[estimate](series.values, results);
    for (let lag = 0; lag < lags; lag++) columns[lag][index] = results[lag];
  });
  faults.report(context.warn);
  const keyRows = Int32Array.from(set.all, ({ keyRow }) => keyRow);
  const keys = node.by.map((name) => takeColumn(input.column(name), keyRows));
  const correlations = columns.map((values) => new NumberColumn('float', values));
  return relationOf(namesOf(node.schema), [...keys, ...correlations], keyRows.length);
}
