import { checkOptionNames } from '@featureloom/core/internal';
import type { PlanNode } from '@featureloom/core/internal';
import type { ComputeOptions, TableInput } from '@featureloom/engine';
import { Computation } from '@featureloom/engine/internal';
import type { FeatureState } from '@featureloom/features';
import { loweringContextOf, warnIfBounded } from '@featureloom/features/internal';
import type { ColumnTable } from 'arquero';
import { learnMilestones, lowerMilestones } from './lower-milestones.js';
import { SETTING_NAMES } from './options.js';
import type { MilestoneSettings } from './options.js';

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
  const { computation, input, settings } = prepare(table, options);
  const state = options.state ?? computation.lower(learnMilestones(input, settings));
  const wanted = options.state ? { ...settings, labels: undefined } : settings;
  const lowering = lowerMilestones(input, wanted, state, loweringContextOf(computation));
  const { root } = computation.lower(lowering);
  warnIfBounded(table, root, computation);
  return computation.run(root);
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
  const { computation, input, settings } = prepare(table, options);
  return computation.lower(learnMilestones(input, settings));
}

function prepare(
  table: TableInput,
  options: MilestoneOptions,
): { computation: Computation; input: PlanNode; settings: MilestoneSettings<PlanNode> } {
  checkOptionNames(options, [...SETTING_NAMES, 'state', 'timeZone', 'onWarning']);
  const { cutoffs, timeZone, onWarning } = options;
  const computation = new Computation({ timeZone, onWarning });
  const settings = {
    ...options,
    cutoffs: cutoffs && { ...cutoffs, table: computation.scan(cutoffs.table) },
  };
  return { computation, input: computation.scan(table), settings };
}
