import { extname } from 'node:path';
import { foldName, toList, type WarningHandler } from '@featureloom/core/internal';
import { FILE_OPTION_NAMES, partitionColumnsOf } from '@featureloom/io/internal/files';
import { isRecord, originOf, withOrigin } from '@featureloom/spec/internal';
import type { OutputSpec, Spec, StepSpec, TableSpec, ValidSpec } from '@featureloom/spec/internal';
import { inputChain } from '../artifact/configure-artifact.js';
import { fromHere } from '../node-host.js';
import type { JobOptions } from './job-flags.js';
import { noticeUnused, type PartitionChoice } from './notices.js';

type Place = { readonly path: string } | { readonly table: string };

const GROUPING_STEPS = [
  ...['aggregate', 'milestones', 'group', 'window', 'impute', 'outliers'],
  ...['autocorrelation', 'decompose', 'resample', 'sessions'],
];
/** These describe one kind of file, and would be wrong for another. */
const LAYOUT_OPTIONS = ['format', 'encoding', 'delimiter', 'skipRows', 'names', 'sheet'];
const KNOWN_ENDING = /\.(csv|tsv|parquet|arrow|jsonl?)(\.gz)?$/i;

/** A spec with the job's input, grouping columns and output. */
export function jobSpec(
  valid: ValidSpec,
  job: JobOptions,
  hasCatalog: boolean,
  onWarning: WarningHandler,
): Spec {
  const spec = valid.written;
  const placeOf = (name: string): Place =>
    hasCatalog && !job.localParquetMode && !/[\\/]/.test(name)
      ? { table: name }
      : { path: fromHere(name) };
  const chain = inputChain(valid);
  const tables = new Map(chain.map((name) => [name, tableOf(spec, name)]));
  const input = chain.at(-1)!;
  if (job.inputTable) tables.set(input, movedTo(tables.get(input)!, placeOf(job.inputTable)));
  const steps = [spec, ...tables.values()].flatMap((owner) => owner.steps ?? []);
  if (!steps.some(groups)) noticeUnused(job, 'groupingColumns', 'no step groups rows', onWarning);
  const regroup = <Owner extends Pick<Spec, 'steps'>>(owner: Owner): Owner => ({
    ...owner,
    steps: owner.steps?.map((step) => grouped(step, job.groupingColumns ?? [])),
  });
  const changed = Object.fromEntries([...tables].map(([name, table]) => [name, regroup(table)]));
  const output = jobOutput(spec, job, job.outputTable ? placeOf(job.outputTable) : undefined);
  const origin = originOf(spec);
  const overrides = [
    ...(origin?.overrides ?? []),
    ...(job.inputTable ? [{ path: ['tables', input], by: '--input-table' }] : []),
    ...(job.outputTable ? [{ path: ['output'], by: '--output-table' }] : []),
    ...(job.outputPartitionColumns
      ? [{ path: ['output', 'partitionBy'], by: '--output-partition-columns' }]
      : []),
    ...(job.replace ? [{ path: ['output', 'replace'], by: '--replace' }] : []),
  ];
  const result = { ...regroup(spec), tables: { ...spec.tables, ...changed }, output };
  return withOrigin(result, origin && { ...origin, overrides });
}

/** Leaves the folders of other values unopened, where the column is one of a local folder's. */
export async function withPruning(
  spec: Spec,
  name: string,
  path: NonNullable<TableSpec['path']>,
  { column, values }: PartitionChoice,
): Promise<Spec> {
  const folders = await partitionColumnsOf(path).catch(() => []);
  if (!folders.some((folder) => foldName(folder) === foldName(column))) return spec;
  const table = tableOf(spec, name);
  const partitions = { [column]: [...values], ...table.partitions };
  return { ...spec, tables: { ...spec.tables, [name]: { ...table, partitions } } };
}

function tableOf({ tables = {} }: Spec, name: string): TableSpec {
  const table = Object.hasOwn(tables, name) ? tables[name] : {};
  return typeof table === 'string' ? { path: table } : table;
}

function movedTo(table: TableSpec, place: Place): TableSpec {
  const isSameKind =
    'path' in place && extname(place.path) === extname(toList(table.path).at(0) ?? '');
  // A choice of partitions stays, to be refused where it cannot be made: it decides the rows.
  const ofFiles = FILE_OPTION_NAMES.filter((name) => name !== 'partitions' && name !== 'types');
  const dropped = 'table' in place ? ofFiles : isSameKind ? [] : LAYOUT_OPTIONS;
  const kept = Object.entries(table).filter(
    ([key]) => !['path', 'table', ...dropped].includes(key),
  );
  return { ...Object.fromEntries(kept), ...place };
}

function groups(step: StepSpec): boolean {
  // Without `by`, a distinct step already goes by all columns.
  const isKeyed = isRecord(step.distinct) && step.distinct.by !== undefined;
  return isKeyed || GROUPING_STEPS.includes(Object.keys(step)[0]);
}

function grouped(step: StepSpec, columns: readonly string[]): StepSpec {
  if (!groups(step)) return step;
  const [[name, options]] = Object.entries(step as Record<string, Record<string, unknown>>);
  const namesIn = (by: unknown): string[] => [by ?? []].flat() as string[];
  const own = namesIn(options.by).map(foldName);
  const added = columns.filter((column) => !own.includes(foldName(column)));
  if (added.length === 0) return step;
  const { cutoffs } = options;
  // A table of cutoffs may name its own keys, which are matched by position.
  const matching = isRecord(cutoffs) &&
    cutoffs.by !== undefined && { cutoffs: { ...cutoffs, by: [...added, ...namesIn(cutoffs.by)] } };
  return { [name]: { ...options, ...matching, by: [...added, ...namesIn(options.by)] } };
}

function jobOutput({ output }: Spec, job: JobOptions, place?: Place): OutputSpec | undefined {
  const written = typeof output === 'string' ? { path: output } : output;
  const base = place
    ? { ...place, partitionBy: written?.partitionBy, replace: written?.replace }
    : written;
  if (!base) return undefined;
  const { partitionBy = base.partitionBy, format } = layoutOf(job);
  return { ...base, partitionBy, replace: job.replace ?? base.replace, ...(format && { format }) };
}

/** How the output is stored. A name that does not tell its format is Parquet. */
export function layoutOf(job: JobOptions): Pick<OutputSpec, 'format' | 'partitionBy'> {
  const { outputTable, saveFormat, outputPartitionColumns } = job;
  const isUntold = outputTable !== undefined && !KNOWN_ENDING.test(outputTable);
  const format = saveFormat ?? (isUntold ? 'parquet' : undefined);
  return {
    format: format === 'text' ? 'csv' : format,
    partitionBy: outputPartitionColumns && [...outputPartitionColumns],
  };
}
