import { FeatureloomError, checkOptionNames, quote, valuesNode } from '@featureloom/core/internal';
import type { Lowering, PlanNode } from '@featureloom/core/internal';
import type { CutoffOptions, ExpressionInput, RunOptions } from '@featureloom/core';
import { Dataset } from '@featureloom/data';
import { computeOn, joinNeeded, warnIfBounded } from '@featureloom/data/internal';
import type { ComputeOptions, TableInput } from '@featureloom/engine';
import { Computation } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { dateExpression } from './date-expression.js';
import type { Labels } from './model/feature-options.js';
import { FeatureSet } from './model/feature-set.js';
import type { FeatureInput } from './model/feature-set.js';
import type { GroupBy } from './model/grouper.js';
import { planFeatures } from './plan/feature-plan.js';
import { readLabels } from './plan/labels.js';
import { learnFeatures, loweringContextOf, lowerFeatures } from './plan/lower-features.js';
import type { LoweringContext } from './plan/lower-features.js';
import { needsOf } from './plan/needs.js';
import type { FeatureRequest } from './plan/request.js';
import type { FeatureState } from './plan/state.js';

export interface AppendOptions<Table = TableInput> extends CutoffOptions<Table>, ComputeOptions {
  /** When each event happened: a column's name as it stands, or an expression. */
  readonly time?: ExpressionInput;
  /** The column that says when each event was recorded. Until then, features do not see it. */
  readonly knownAt?: string;
  /** The only columns that see past the cutoff. */
  readonly labels?: Labels;
}

/** On a core, `time` and `snapshot` default to those in its config's `time_helpers`. */
export type DatasetAppendOptions = AppendOptions<TableInput | Dataset> & RunOptions;

/** A call's arguments, and whether it fits or scores. */
export interface Job {
  readonly groupBy: GroupBy;
  readonly features: FeatureInput;
  readonly options: DatasetAppendOptions;
  /** Given when scoring. */
  readonly state?: FeatureState;
}

const CUTOFF_OPTIONS = ['snapshot', 'snapshots', 'cutoffs'] as const;
const OPTIONS = [
  ...CUTOFF_OPTIONS,
  ...['includeCutoff', 'time', 'knownAt', 'labels', 'timeZone', 'onWarning'],
];

/**
 * Computes features from a table of events: one row per key, per key and snapshot, or per row of
 * `cutoffs`. Features see only events before their cutoff. Null keys form a last group, but match
 * no row of `cutoffs`. A table gives its result at once, and a core gives a promise.
 *
 * @example
 * const spend = new FeatureSet({ spend: { agg: 'sum', of: 'amount' } });
 * appendFeatures(sales, 'customer', [spend.multiply(timeMultiplier(['1m', '3m']))], {
 *   time: 'sold_at',
 *   snapshot: '2024-06-30',
 * });
 */
export function appendFeatures(
  table: TableInput,
  groupBy: GroupBy,
  features: FeatureInput,
  options?: AppendOptions,
): ColumnTable;
export function appendFeatures(
  table: Dataset,
  groupBy: GroupBy,
  features: FeatureInput,
  options?: DatasetAppendOptions,
): Promise<ColumnTable>;
export function appendFeatures(
  table: TableInput | Dataset,
  groupBy: GroupBy,
  features: FeatureInput,
  options: DatasetAppendOptions = {},
): ColumnTable | Promise<ColumnTable> {
  return runJob(table, { groupBy, features, options });
}

export function runJob(table: TableInput | Dataset, job: Job): ColumnTable | Promise<ColumnTable> {
  if (table instanceof Dataset) return onDataset(table, job, (...args) => lower(job, ...args));
  const { computation, input, request, context } = prepare(table, job);
  const root = computation.lower(lower(job, input, request, context));
  warnIfBounded(table, root, computation);
  return computation.run(root);
}

export function fitJob(
  table: TableInput | Dataset,
  job: Job,
): FeatureState | Promise<FeatureState> {
  if (table instanceof Dataset) return fitOnDataset(table, job);
  const { computation, input, request, context } = prepare(table, job);
  return computation.lower(learn(input, request, context));
}

/** Options over defaults. A cutoff of any kind replaces the default one. */
export function withDefaults(
  defaults: DatasetAppendOptions,
  options: DatasetAppendOptions,
): DatasetAppendOptions {
  const given = Object.entries(options).filter(([, value]) => value !== undefined);
  const hasCutoff = CUTOFF_OPTIONS.some((name) => options[name] !== undefined);
  const replaced: readonly string[] = hasCutoff ? CUTOFF_OPTIONS : [];
  const kept = Object.entries(defaults).filter(([name]) => !replaced.includes(name));
  return Object.fromEntries([...kept, ...given]);
}

function* lower(
  { state }: Job,
  input: PlanNode,
  request: FeatureRequest,
  context: LoweringContext,
): Lowering<PlanNode> {
  const fitted = state ?? (yield* learnFeatures(input, request, context));
  return (yield* lowerFeatures(input, request, fitted, context)).root;
}

/** Learns, and checks that the features can then be planned. */
function* learn(
  input: PlanNode,
  request: FeatureRequest,
  context: LoweringContext,
): Lowering<FeatureState> {
  const state = yield* learnFeatures(input, request, context);
  planFeatures(input, request, state);
  return state;
}

function readJob({ groupBy, features, options, state }: Job): Omit<FeatureRequest, 'cutoffs'> {
  const { time, knownAt, snapshot, snapshots, includeCutoff } = options;
  return {
    ...{ by: groupBy, time, knownAt, snapshot, snapshots, includeCutoff },
    features: [...new FeatureSet(features)],
    labels: state ? [] : readLabels(options.labels),
  };
}

interface Prepared {
  readonly computation: Computation;
  readonly input: PlanNode;
  readonly request: FeatureRequest;
  readonly context: LoweringContext;
}

function prepare(table: TableInput, job: Job): Prepared {
  checkOptionNames(job.options, OPTIONS);
  const { cutoffs, timeZone, onWarning } = job.options;
  if (cutoffs?.table instanceof Dataset) {
    const problem = `The cutoffs ${quote(cutoffs.table.name)} are not loaded`;
    throw new FeatureloomError('INVALID_OPTION', problem, { fix: 'Await their load() first.' });
  }
  const computation = new Computation({ timeZone, onWarning });
  const request = {
    ...readJob(job),
    cutoffs: cutoffs && { ...cutoffs, table: computation.scan(cutoffs.table) },
  };
  const input = joinNeeded(computation.scan(table), needsOf(request), computation);
  return { computation, input, request, context: loweringContextOf(computation) };
}

async function onDataset(
  dataset: Dataset,
  job: Job,
  work: (input: PlanNode, request: FeatureRequest, context: LoweringContext) => Lowering<PlanNode>,
): Promise<ColumnTable> {
  checkOptionNames(job.options, [...OPTIONS, 'onProgress', 'signal']);
  const { column, ...configured } = configuredTime(dataset);
  const options = withDefaults(configured, job.options);
  // Partitions can still be pruned by a time that only parses the configured column.
  const parsedTime = String(options.time) === String(configured.time) ? column : undefined;
  const { cutoffs, timeZone, onWarning, onProgress, signal } = options;
  const request = readJob({ ...job, options });
  return computeOn(
    dataset,
    { ...needsOf(request), others: cutoffs ? [cutoffs.table] : [], parsedTime },
    (input, { others: [table], ...context }) =>
      work(input, { ...request, cutoffs: cutoffs && { ...cutoffs, table } }, context),
    { timeZone, onWarning, onProgress, signal },
  );
}

async function fitOnDataset(dataset: Dataset, job: Job): Promise<FeatureState> {
  let state: FeatureState | undefined;
  await onDataset(dataset, job, function* (input, request, context) {
    state = yield* learn(input, request, context);
    return valuesNode([{ name: 'fitted', type: 'boolean' }], []);
  });
  return state!;
}

function configuredTime({ config }: Dataset): AppendOptions & { column?: string } {
  const setting = (name: string): string | undefined =>
    config.getOrElse<string | undefined>(['time_helpers', name], undefined);
  const column = setting('date_col');
  return {
    column,
    time: column === undefined ? undefined : dateExpression(column, setting('date_col_format')),
    snapshot: setting('snapshot_date'),
  };
}
