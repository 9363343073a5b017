import { isTemporal, type TimeZone } from '@featureloom/core/internal';
import type { Column, TextColumn } from '@featureloom/engine/internal';
import { formatCount, formatNumber, formatWallTime } from '../format.js';
import type { ColumnSummary, RangeHistogram, ValueHistogram } from '../summary.js';
import { formatCell, plottedNumbers, shorten } from './cells.js';

const BINS = 24;
const MOST_VALUES = 12;
/** The share of values at each end that may be left out of the bins. */
const TAIL = 0.01;

type Distribution = Pick<ColumnSummary, 'nullShare' | 'facts' | 'histogram'>;

/** Counts all rows. `sorted`, a sample of the plotted numbers, only decides where the bins end. */
export function describeNumbers(
  column: Column,
  sorted: Float64Array,
  zone: TimeZone,
): Distribution {
  const values = plottedNumbers(column, zone);
  const { count, finiteCount, sum, minRow, maxRow, isWhole } = scan(values);
  const nullShare = shareOfNulls(count, column);
  if (column.type === 'boolean') {
    const counts = [count - sum, sum];
    return {
      nullShare,
      histogram: { kind: 'values', values: ['false', 'true'], counts, outside: 0 },
    };
  }
  const infinite = count > finiteCount && { Infinite: formatCount(count - finiteCount) };
  if (finiteCount === 0) return { nullShare, facts: { ...infinite } };
  const isTime = isTemporal(column.type);
  const facts = {
    Min: formatCell(column, minRow, zone),
    Mean: (isTime ? formatWallTime : formatNumber)(sum / finiteCount),
    Max: formatCell(column, maxRow, zone),
    ...infinite,
  };
  const [low, high] = withoutLongTails(values[minRow], values[maxRow], sorted);
  const bins = chooseBins(low, high, isWhole && !isTime);
  return {
    nullShare,
    facts,
    histogram: { kind: 'range', isTime, ...countBins(values, count, bins) },
  };
}

export function describeText(column: TextColumn): Distribution {
  const { counts, byFrequency } = countText(column);
  const total = counts.reduce((sum, count) => sum + count, 0);
  const shown = byFrequency.slice(0, MOST_VALUES);
  const histogram: ValueHistogram = {
    kind: 'values',
    values: shown.map((code) => shorten(column.dictionary[code])),
    counts: shown.map((code) => counts[code]),
    outside: shown.reduce((rest, code) => rest - counts[code], total),
  };
  const facts = { Distinct: formatCount(byFrequency.length) };
  return { nullShare: shareOfNulls(total, column), facts, ...(total > 0 && { histogram }) };
}

export function describeObjects(column: Column): Distribution {
  let count = 0;
  for (let row = 0; row < column.length; row++) if (column.cell(row) !== null) count++;
  return { nullShare: shareOfNulls(count, column) };
}

/** How often each code occurs, and the codes that do, the most frequent first. */
export function countText({ codes, dictionary }: TextColumn): {
  counts: Int32Array;
  byFrequency: number[];
} {
  const counts = new Int32Array(dictionary.length);
  for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) counts[codes[row]]++;
  const used = [...counts.keys()].filter((code) => counts[code] > 0);
  return { counts, byFrequency: used.sort((left, right) => counts[right] - counts[left]) };
}

function shareOfNulls(count: number, { length }: Column): number | undefined {
  return length > 0 ? (length - count) / length : undefined;
}

/** The sum and the extremes are those of the finite values. */
function scan(
  values: Float64Array,
): Record<'count' | 'finiteCount' | 'sum' | 'minRow' | 'maxRow', number> & { isWhole: boolean } {
  let [count, finiteCount, sum, minRow, maxRow] = [0, 0, 0, 0, 0];
  let [min, max, isWhole] = [Infinity, -Infinity, true];
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (!Number.isNaN(value)) count++;
    if (!Number.isFinite(value)) continue;
    finiteCount++;
    sum += value;
    isWhole &&= Number.isSafeInteger(value);
    if (value < min) [min, minRow] = [value, row];
    if (value > max) [max, maxRow] = [value, row];
  }
  return { count, finiteCount, sum, minRow, maxRow, isWhole };
}

/** One huge value would otherwise press all others into the first bin. */
function withoutLongTails(min: number, max: number, sorted: Float64Array): [number, number] {
  const tail = Math.floor(sorted.length * TAIL);
  const [low, high] = [sorted[tail], sorted[sorted.length - 1 - tail]];
  const body = high - low;
  if (!(body > 0 && body < Infinity)) return [min, max];
  return [low - min > body / 2 ? low : min, max - high > body / 2 ? high : max];
}

interface Bins {
  readonly start: number;
  readonly end: number;
  readonly step: number;
  readonly size: number;
}

function chooseBins(low: number, high: number, isWhole: boolean): Bins {
  if (!isWhole && high > low)
    return { start: low, end: high, step: high / BINS - low / BINS, size: BINS };
  // Each bin holds equally many whole numbers, or the histogram would look like a comb.
  const step = Math.ceil((high - low + 1) / BINS);
  const size = Math.ceil((high - low + 1) / step);
  return { start: low - 0.5, end: low - 0.5 + size * step, step, size };
}

function countBins(
  values: Float64Array,
  count: number,
  { start, end, step, size }: Bins,
): Omit<RangeHistogram, 'kind' | 'isTime'> {
  const counts = new Int32Array(size);
  for (let row = 0; row < values.length; row++) {
    const value = values[row];
    if (value >= start && value <= end) counts[Math.min(size - 1, (value - start) / step) | 0]++;
  }
  return {
    start,
    step,
    counts: [...counts],
    outside: counts.reduce((rest, own) => rest - own, count),
  };
}
