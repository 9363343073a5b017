import type { Decomposition, Series, SeriesSet, WarningHandler } from '@featureloom/core/internal';
import { allocateFloats } from '@featureloom/engine/internal';
import { decomposeClassically } from './classical.js';
import {
  FaultLog,
  describeGap,
  describeLength,
  findClockChange,
  findMissingValue,
  type Fault,
} from './faults.js';
import { spacingOf, type Spacing } from './spacing.js';
import { Stl } from './stl.js';

/** The shortest cycle has two rows, and a series needs two cycles. */
const LEAST_LENGTH = 4;

interface PeriodicSeries {
  readonly series: Series;
  readonly period: number;
}

export function runDecomposition(
  set: SeriesSet,
  operation: Decomposition,
  warn: WarningHandler,
): Float64Array[] {
  const faults = new FaultLog(set);
  const tasks: PeriodicSeries[] = [];
  for (const series of set.all) {
    if (series.rows.length === 0) continue;
    const spacing = spacingOf(series.times, set.timeType, set.zone);
    const period = operation.period ?? spacing.period;
    const fault = findFault(set, series, { gapAt: spacing.gapAt, period }, operation);
    const doubt = fault ?? findClockChange(set, series, period!);
    if (doubt) faults.add(series, doubt);
    if (!fault) tasks.push({ series, period: period! });
  }
  faults.report(warn);
  return decomposeAll(tasks, operation, set.rowCount);
}

function findFault(
  set: SeriesSet,
  series: Series,
  { gapAt, period }: Spacing,
  { model }: Decomposition,
): Fault | undefined {
  if (gapAt) return { code: 'SERIES_GAP', problem: describeGap(set, series, gapAt) };
  if (series.rows.length < (period ? 2 * period : LEAST_LENGTH)) {
    const periods = period ? `two periods of ${period}` : 'two periods';
    return { code: 'SERIES_TOO_SHORT', problem: `${describeLength(series)}, for ${periods}` };
  }
  if (!period) return { code: 'SERIES_NO_PERIOD', problem: 'has times with no evident cycle' };
  const position = model === 'additive' ? -1 : series.values.findIndex((value) => value <= 0);
  if (position < 0) return findMissingValue(set, series);
  const problem = `is ${series.values[position]}, not positive, at ${set.timeAt(series, position)}`;
  return { code: 'SERIES_NOT_POSITIVE', problem };
}

/** The trend, seasonal and residual columns, null in the rows of no task. */
function decomposeAll(
  tasks: PeriodicSeries[],
  operation: Decomposition,
  rowCount: number,
): Float64Array[] {
  const { method, model, robust } = operation;
  const [trends, seasonals, residuals] = [0, 1, 2].map(() => allocateFloats(rowCount).fill(NaN));
  // Series of one shape follow each other, so that they share smoothers and buffers.
  tasks.sort((a, b) => a.period - b.period || a.series.rows.length - b.series.rows.length);
  let stl: Stl | undefined;
  let trend = new Float64Array(0);
  let seasonal = new Float64Array(0);
  for (const { series, period } of tasks) {
    const { rows, values } = series;
    const { length } = rows;
    if (trend.length !== length)
      [trend, seasonal] = [new Float64Array(length), new Float64Array(length)];
    if (method === 'movingAverage') {
      decomposeClassically(values, period, model, trend, seasonal);
    } else {
      if (stl?.length !== length || stl.period !== period) stl = new Stl(length, period);
      // Parts that multiply to the values add up to their logarithms.
      stl.decompose(model === 'additive' ? values : values.map(Math.log), robust, trend, seasonal);
      if (model !== 'additive') [trend, seasonal] = [trend.map(Math.exp), seasonal.map(Math.exp)];
    }
    for (let index = 0; index < length; index++) {
      const row = rows[index];
      trends[row] = trend[index];
      seasonals[row] = seasonal[index];
      residuals[row] =
        model === 'additive'
          ? values[index] - trend[index] - seasonal[index]
          : values[index] / trend[index] / seasonal[index];
    }
  }
  return [trends, seasonals, residuals];
}
