import {
  SNAPSHOT_COLUMN,
  TimeZone,
  checkOptionNames,
  exactField,
  findField,
  findKeyField,
  isTemporal,
  printWarning,
  quote,
  toList,
  within,
} from '@featureloom/core/internal';
import type { Schema } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { toRelation, type Column, type Relation } from '@featureloom/engine/internal';
import type { ReportOptions } from '../options.js';
import type { ColumnSummary, ReportRole, Summary } from '../summary.js';
import { plottedNumbers } from './cells.js';
import { describeNumbers, describeObjects, describeText } from './distribution.js';
import { DriftMeter } from './drift.js';
import { sampleRows, sortedValues } from './sample.js';
import { summarizeSeries } from './series.js';
import { StrengthScorer } from './strength.js';

const OPTIONS = [
  ...['title', 'definitions', 'keys', 'label', 'labels', 'snapshot', 'series', 'dropped'],
  ...['timeZone', 'onWarning'],
];

/** Enough to place the edges of bins. Their counts come from all rows. */
const ROWS_FOR_BINS = 2000;
/** Ranking sorts each column, so wide tables are scored on fewer rows. */
const MOST_SCORED_CELLS = 20_000_000;
const FEWEST_SCORED_ROWS = 5000;

/** What all columns are measured with. */
interface Instruments {
  readonly zone: TimeZone;
  readonly sample: Int32Array;
  readonly scorer?: StrengthScorer;
  readonly meter?: DriftMeter;
}

export function summarize(input: TableInput, options: ReportOptions): Summary {
  checkOptionNames(options, OPTIONS);
  const table = toRelation(input);
  const zone = new TimeZone(options.timeZone ?? 'UTC');
  const { roles, label, snapshot } = assignRoles(table.schema, options);
  const sample = sampleRows(table.rowCount, ROWS_FOR_BINS);
  const scorer = label === undefined ? undefined : makeScorer(table, label, options);
  const found = snapshot === undefined ? undefined : new DriftMeter(table.column(snapshot), zone);
  const meter = found && found.periods.length > 1 ? found : undefined;
  const definitions = new Map(options.definitions?.map((entry) => [entry.name, entry]));
  const columns = table.schema.map(({ name, type }): ColumnSummary => {
    const role = roles.get(name) ?? 'feature';
    const { definition, description } = definitions.get(name) ?? {};
    const measured = measure(table.column(name), role, { zone, sample, scorer, meter });
    return { name, role, type, definition, description, ...measured };
  });
  const dropped = (options.dropped ?? []).map(({ name, reason }): ColumnSummary => ({
    name,
    role: 'dropped',
    definition: reason,
  }));
  const series = within({ place: '"series"', path: ['series'] }, () =>
    [options.series ?? []].flat().map((own) => summarizeSeries(table, own, zone)),
  );
  return {
    title: options.title ?? 'Feature report',
    rowCount: table.rowCount,
    columns: [...columns, ...dropped],
    label: scorer && { name: label!, rowCount: scorer.rows.length },
    snapshots: meter && { name: snapshot!, count: meter.snapshotCount, periods: meter.periods },
    series: {
      count: series.reduce((sum, { count }) => sum + count, 0),
      shown: series.flatMap(({ shown }) => shown),
    },
  };
}

function assignRoles(
  schema: Schema,
  options: ReportOptions,
): { roles: Map<string, ReportRole>; label?: string; snapshot?: string } {
  const find = (option: 'keys' | 'label' | 'labels' | 'snapshot'): string[] =>
    within({ place: `"${option}"`, path: [option] }, () =>
      toList(options[option]).map(
        (name) => (option === 'keys' ? findField : findKeyField)(schema, name).name,
      ),
    );
  const labels = [...find('label'), ...find('labels')];
  const usual = exactField(schema, SNAPSHOT_COLUMN);
  const snapshots = [...find('snapshot'), ...(usual && isTemporal(usual.type) ? [usual.name] : [])];
  const roles = new Map<string, ReportRole>();
  for (const name of [...find('keys'), ...snapshots]) roles.set(name, 'key');
  for (const name of labels) roles.set(name, 'label');
  return { roles, label: labels.at(0), snapshot: snapshots.at(0) };
}

function makeScorer(
  table: Relation,
  label: string,
  options: ReportOptions,
): StrengthScorer | undefined {
  const column = table.column(label);
  const size = Math.max(FEWEST_SCORED_ROWS, Math.floor(MOST_SCORED_CELLS / table.schema.length));
  const rows = sampleRows(table.rowCount, size, (row) => column.cell(row) !== null);
  const scorer = new StrengthScorer(column, rows);
  if (scorer.isUsable) return scorer;
  const message = `The label ${quote(label)} does not vary, so the report has no strengths.`;
  (options.onWarning ?? printWarning)({ code: 'CONSTANT_LABEL', message });
  return undefined;
}

function measure(
  column: Column,
  role: ReportRole,
  instruments: Instruments,
): Partial<ColumnSummary> {
  if (column.kind === 'object') return describeObjects(column);
  const { zone, sample } = instruments;
  const scorer = role === 'feature' ? instruments.scorer : undefined;
  const meter = role === 'key' ? undefined : instruments.meter;
  if (column.kind === 'text') {
    return { ...describeText(column), ...scorer?.score(column), drift: meter?.ofText(column) };
  }
  const values = plottedNumbers(column, zone);
  const sorted = sortedValues(values, sample);
  return {
    ...describeNumbers(column, sorted, zone),
    ...scorer?.score(column),
    drift: meter?.ofNumbers(values, sorted),
  };
}
