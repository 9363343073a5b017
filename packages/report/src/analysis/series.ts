import {
  DECOMPOSITION_PARTS,
  findField,
  findKeyField,
  isTemporal,
  resolveTime,
  toList,
  typedDeriveNode,
  type SeriesOptions,
} from '@featureloom/core/internal';
import type { TimeZone } from '@featureloom/core/internal';
import {
  bucketByCode,
  computeFrom,
  encodeKeys,
  floatsOf,
  toRelation,
  toTable,
} from '@featureloom/engine/internal';
import type { Column, Relation } from '@featureloom/engine/internal';
import type { SeriesSummary, Summary } from '../summary.js';
import { formatCell, plottedNumbers } from './cells.js';

const MOST_SERIES = 24;
const MOST_POINTS = 2000;

/** The first decomposed series by key, and how many there are. */
export function summarizeSeries(
  table: Relation,
  options: SeriesOptions,
  zone: TimeZone,
): Summary['series'] {
  const keys = toList(options.by).map((name) => findKeyField(table.schema, name).name);
  const partNames = DECOMPOSITION_PARTS.map((part) => (options.prefix ?? '') + part);
  const [value, trend, seasonal, residual] = [options.value, ...partNames].map((name) =>
    floatsOf(table.column(findField(table.schema, name).name)),
  );
  const time = timeColumn(table, options.time, zone);
  const times = plottedNumbers(time, zone);
  const keyColumns = keys.map((name) => table.column(name));
  const { codes, count } = encodeKeys(keyColumns, table.rowCount, 'sorted');
  const decomposed = codes.map((code, row) =>
    Number.isNaN(seasonal[row] + times[row]) ? -1 : code,
  );
  const { order, starts } = bucketByCode(decomposed, count);
  const found = [...starts.keys()].filter((code) => starts[code + 1] > starts[code]);
  const shown = found.slice(0, MOST_SERIES).map((code): SeriesSummary => {
    const all = order.subarray(starts[code], starts[code + 1]);
    const rows = thinOut(
      all.sort((left, right) => times[left] - times[right]),
      [value, residual],
    );
    const key = keys.map(
      (name, index) => `${name} ${formatCell(keyColumns[index], rows[0], zone)}`,
    );
    const pick = (values: Float64Array): (number | null)[] =>
      rows.map((row) => (Number.isFinite(values[row]) ? Number(values[row].toPrecision(9)) : null));
    return {
      name: [options.value, ...key].join(', '),
      isTime: isTemporal(time.type),
      times: rows.map((row) => times[row]),
      value: pick(value),
      trend: pick(trend),
      seasonal: pick(seasonal),
      residual: pick(residual),
    };
  });
  return { count: found.length, shown };
}

/** Times may be text, which the engine reads. */
function timeColumn(table: Relation, written: string, zone: TimeZone): Column {
  const { name, type } = findKeyField(table.schema, written);
  if (type !== 'string') return table.column(name);
  const value = resolveTime(table.schema, 'time', name);
  const timed = computeFrom(toTable(table), { timeZone: zone.name }, (input) =>
    typedDeriveNode(input, [{ name, value }]),
  );
  return toRelation(timed).column(name);
}

/** Keeps each stretch's lowest and highest rows, so that a long series' outline and outliers stay. */
function thinOut(rows: Int32Array, parts: readonly Float64Array[]): number[] {
  if (rows.length <= MOST_POINTS) return [...rows];
  const stride = Math.ceil((rows.length * 2 * parts.length) / MOST_POINTS);
  const kept = new Set<number>();
  for (let from = 0; from < rows.length; from += stride) {
    const stretch = rows.subarray(from, from + stride);
    for (const values of parts) {
      kept.add(stretch.reduce((best, row) => (values[row] < values[best] ? row : best)));
      kept.add(stretch.reduce((best, row) => (values[row] > values[best] ? row : best)));
    }
  }
  return [...rows.filter((row) => kept.has(row))];
}
