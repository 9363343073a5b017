import type { CutoffOptions, ExpressionInput, RunOptions } from '@featureloom/core';
import { checkOptionNames, lowerStep, openTable } from '@featureloom/core/internal';
import type {
  JoinNeeds,
  LoweredStep,
  Lowering,
  LoweringContext,
  PlanNode,
  Step,
} from '@featureloom/core/internal';
import type { ComputeOptions, TableInput } from '@featureloom/engine';
import { finish, runNow, toLearned, toResult, wholeRun } from '@featureloom/engine/internal';
import type { Lower, RunEnding } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { dateExpression } from './date-expression.js';
import { isDataset, type Dataset, type Joiner } from './model/dataset.js';
import { FeatureSet, type FeatureInput } from './model/feature-set.js';
import type { GroupBy } from './model/grouper.js';
import { planFeatures } from './plan/feature-plan.js';
import { readLabels, type Labels } from './plan/labels.js';
import { featureStep } from './plan/lower-features.js';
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
export interface FeatureCall {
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
  return computeFeatures(table, { groupBy, features, options });
}

export function computeFeatures(
  table: TableInput | Dataset,
  call: FeatureCall,
): ColumnTable | Promise<ColumnTable> {
  return runCall(table, call, featureStep, toResult);
}

export function fitFeatures(
  table: TableInput | Dataset,
  call: FeatureCall,
): FeatureState | Promise<FeatureState> {
  // A range of fixed dates is for the snapshot that is scored, which need not be the one that is fitted.
  const stepOf = (request: FeatureRequest): Step => ({
    ...featureStep(request),
    apply: (input, state) => planFeatures(input, request, state as FeatureState).root,
  });
  return runCall(table, call, stepOf, toLearned<FeatureState>);
}

function runCall<Result>(
  table: TableInput | Dataset,
  call: FeatureCall,
  stepOf: (request: FeatureRequest) => Step,
  ending: RunEnding<LoweredStep, Result>,
): Result | Promise<Result> {
  const isScoring = call.state !== undefined;
  if (!isDataset(table)) {
    checkOptionNames(call.options, OPTIONS);
    return runNow(
      { ...call.options, isScoring },
      (context) => lowerCall(table, call, stepOf, context),
      ending,
    );
  }
  return Promise.resolve().then(() => {
    checkOptionNames(call.options, [...OPTIONS, 'onProgress', 'signal']);
    const { column, ...configured } = configuredTime(table);
    const options = withDefaults(configured, call.options);
    // Partitions can still be pruned by a time that only parses the configured column.
    const parsedTime = String(options.time) === String(configured.time) ? column : undefined;
    const lower: Lower<LoweredStep> = (context) =>
      lowerCall(table, { ...call, options, parsedTime }, stepOf, context);
    return finish(wholeRun({ ...table.runSettings(), ...options, isScoring }, lower, ending));
  });
}

function* lowerCall(
  table: TableInput | Dataset,
  { groupBy, features, options, state, parsedTime }: FeatureCall & { readonly parsedTime?: string },
  stepOf: (request: FeatureRequest) => Step,
  context: LoweringContext,
): Lowering<LoweredStep> {
  const { time, knownAt, snapshot, snapshots, includeCutoff, cutoffs } = options;
  const request = {
    ...{ by: groupBy, time, knownAt, snapshot, snapshots, includeCutoff },
    features: [...new FeatureSet(features)],
    labels: state ? [] : readLabels(options.labels),
  };
  const needs = needsOf(request);
  const input = isDataset(table)
    ? yield* table.lower({ needs, partitions: 'reached', parsedTime }, context)
    : yield* withLookups(yield* openTable({ name: 'input', table }), needs, context);
  const opened = cutoffs && {
    ...cutoffs,
    table: yield* isDataset(cutoffs.table)
      ? cutoffs.table.lower({}, context)
      : openTable({ name: 'cutoffs', table: cutoffs.table }),
  };
  const fitted = state && { learned: state };
  return yield* lowerStep(stepOf({ ...request, cutoffs: opened }), input, context, { fitted });
}

function* withLookups(
  input: PlanNode,
  needs: JoinNeeds<Joiner>,
  { warn }: LoweringContext,
): Lowering<PlanNode> {
  const joiner = needs.features.flatMap(({ joiners }) => joiners).at(0);
  return joiner ? yield* joiner.joinAll(input, needs, warn) : input;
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
