import { checkOptionNames, lowerStep, openTable } from '@featureloom/core/internal';
import type { LoweredStep, Lowering, LoweringContext } from '@featureloom/core/internal';
import type { ComputeOptions, TableInput } from '@featureloom/engine';
import { runNow, toLearned, toResult } from '@featureloom/engine/internal';
import type { FeatureState } from '@featureloom/features';
import type { ColumnTable } from 'arquero';
import { milestoneStep } from './lower-milestones.js';
import { SETTING_NAMES, type MilestoneSettings } from './options.js';

export interface MilestoneOptions extends MilestoneSettings<TableInput>, ComputeOptions {
  /** From `fitMilestones`. The result then has the columns that training gave, and no labels. */
  readonly state?: FeatureState;
}

/**
 * Counts and sums each key's events within months of a base date, and compares intervals. Counts
 * include events whose value is null, and sums skip those.
 *
 * @example
 * milestones(cards, { by: 'client', time: 'at', baseDate: '2019-07-01', months: [1, 3, 6] });
 */
export function milestones(table: TableInput, options: MilestoneOptions): ColumnTable {
  const isScoring = Boolean(options.state);
  return runNow({ ...options, isScoring }, (context) => lower(table, options, context), toResult);
}

/**
 * Finds the pivot values of a wide table, as plain JSON, so that scoring gives the same columns.
 *
 * @example
 * const state = fitMilestones(history, options);
 * milestones(latest, { ...options, state });
 */
export function fitMilestones(
  table: TableInput,
  options: Omit<MilestoneOptions, 'state'>,
): FeatureState {
  const fitting = { ...options, state: undefined };
  return runNow(options, (context) => lower(table, fitting, context), toLearned<FeatureState>);
}

function* lower(
  table: TableInput,
  options: MilestoneOptions,
  context: LoweringContext,
): Lowering<LoweredStep> {
  checkOptionNames(options, [...SETTING_NAMES, 'state', 'timeZone', 'onWarning']);
  const { cutoffs, state, labels } = options;
  const input = yield* openTable({ name: 'input', table });
  const step = milestoneStep({
    ...options,
    cutoffs: cutoffs && {
      ...cutoffs,
      table: yield* openTable({ name: 'cutoffs', table: cutoffs.table }),
    },
    labels: state ? undefined : labels,
  });
  return yield* lowerStep(step, input, context, { fitted: state && { learned: state } });
}
