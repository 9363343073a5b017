import {
  DECOMPOSITION_PARTS,
  counted,
  foldName,
  type SeriesOptions,
} from '@featureloom/core/internal';
import type { ComputingHook } from '@featureloom/engine/internal';
import { report, type ReportOptions } from '@featureloom/report';
import { explainColumns, originOf, type SpecRun } from '@featureloom/spec/internal';
import { sampledRows } from './some-rows.js';

/** The most cells to fetch from DuckDB or Spark: about 400 MB. */
const MOST_CELLS = 50_000_000;

export type PageOptions = Pick<ReportOptions, 'title' | 'label' | 'keys'>;

/** The report on a run's result, with what its plan and steps know about the columns. */
export async function reportPage(
  run: SpecRun,
  chosen: PageOptions,
  whileComputing: ComputingHook,
): Promise<string> {
  const { spec, log } = run.setting;
  const { table, note } = await rowsToReport(run);
  const columns = explainColumns(run.lowered);
  const named = (role: string): string[] =>
    columns.filter((column) => column.role === role).map(({ name }) => name);
  const file = originOf(spec.written)?.file;
  const options: ReportOptions = {
    title:
      (chosen.title ?? spec.written.description ?? `Features${file ? ` of ${file}` : ''}`) + note,
    definitions: columns,
    keys: chosen.keys ?? named('key').filter((name) => name !== chosen.label),
    label: chosen.label,
    labels: named('label'),
    series: decomposedSeries(run),
    dropped: run.lowered.fitted.flatMap(({ step, learned }) =>
      step.endsWith('.prune') ? ((learned as ReportOptions).dropped ?? []) : [],
    ),
    timeZone: spec.timeZone,
    onWarning: log.warn,
  };
  log.startTask('Drawing the report');
  return whileComputing(() => Promise.resolve(report(table, options)));
}

async function rowsToReport(
  run: SpecRun,
): Promise<{ table: Parameters<typeof report>[0]; note: string }> {
  const rowCount = run.runner.engine.isInProcess ? 0 : await run.countRows(run.root);
  const share = MOST_CELLS / (rowCount * run.root.schema.length);
  if (share >= 1) return { table: await run.result(), note: '' };
  const table = await run.query(sampledRows(run.root, share), 'Sampling for the report');
  const note = ` (a sample of ${table.numRows().toLocaleString('en-US')} of ${counted(rowCount, 'row')})`;
  return { table, note };
}

/** The decompositions whose columns are all still there. */
function decomposedSeries({ setting, root }: SpecRun): SeriesOptions[] {
  const present = new Set(root.schema.map(({ name }) => foldName(name)));
  return setting.spec.steps.flatMap(({ name, options }) => {
    if (name !== 'decompose') return [];
    const { by = [], time, value, prefix = '' } = options as SeriesOptions;
    const parts = DECOMPOSITION_PARTS.map((part) => prefix + part);
    const isWhole = [by, time, value, parts].flat().every((used) => present.has(foldName(used)));
    return isWhole ? [{ by, time, value, prefix }] : [];
  });
}
