import { FeatureloomError, toList, within } from '@featureloom/core/internal';
import type { CutoffOptions, PlanNode, Step } from '@featureloom/core/internal';
import type { FeatureOptions, Labels } from '@featureloom/features';
import { describeEntries, type PlanListener } from '@featureloom/features/internal';
import { snapshotsOf } from '../lower/earlier-snapshots.js';
import type { PointInTimeOptions, WrittenFeature } from './aggregate-schemas.js';
import type { StepContext } from './step.js';

interface PointInTime extends CutoffOptions<PlanNode> {
  readonly events: PlanNode;
  readonly by: readonly string[];
  readonly knownAt?: string;
  readonly labels?: Labels;
}

/** Finds the tables that a step names, and leaves labels out when scoring. */
export function readPointInTime(
  input: PlanNode,
  options: PointInTimeOptions,
  context: StepContext,
): PointInTime {
  const snapshots = snapshotsOf(options, context.needsEarlierSnapshots);
  const { events, snapshot, cutoffs, includeCutoff, knownAt, labels } = options;
  checkTables(options);
  const tableAt = (path: string[], name?: string): PlanNode =>
    name === undefined ? input : within({ path }, () => context.table(name));
  return {
    ...{ by: toList(options.by), snapshot, snapshots, includeCutoff, knownAt },
    events: tableAt(['events'], events),
    cutoffs: cutoffs && {
      table: tableAt(['cutoffs', 'table'], cutoffs.table),
      time: cutoffs.time,
      by: cutoffs.by === undefined ? undefined : toList(cutoffs.by),
    },
    labels: labels && context.hasLabels ? readDefinitions('labels', labels) : undefined,
  };
}

function checkTables({ events, cutoffs }: PointInTimeOptions): void {
  if (events !== undefined && (!cutoffs || cutoffs.table !== undefined)) {
    throw new FeatureloomError('INVALID_OPTION', `With "events", the step's input is the cutoffs`, {
      path: ['events'],
      fix: 'Write "cutoffs: { time: COLUMN }", without a table.',
    });
  }
  if (events === undefined && cutoffs && cutoffs.table === undefined) {
    throw new FeatureloomError('INVALID_OPTION', '"cutoffs" names no table', {
      path: ['cutoffs'],
      fix: 'Add "table", or name a table of events with "events".',
    });
  }
}

/** Turns the constants that YAML made of expressions back into text. */
export function readDefinitions(
  option: 'features' | 'labels',
  written: Readonly<Record<string, WrittenFeature>>,
): Record<string, Omit<FeatureOptions, 'name'>> {
  const entries = Object.entries(written).map(([name, { where, expr, ...rest }]) => {
    if (rest.of !== undefined && rest.agg === undefined && expr === undefined) {
      throw new FeatureloomError('INVALID_OPTION', '"of" is given without "agg"', {
        path: [option, name],
        fix: 'Say how to aggregate it, as in "agg: sum", or combine features with "expr".',
      });
    }
    const expressions = {
      where: [where ?? []].flat().map(String),
      expr: expr === undefined ? undefined : String(expr),
    };
    return [name, { ...rest, ...expressions }] as const;
  });
  return Object.fromEntries(entries);
}

/** A step over other rows than the spec step's input, which are then its cutoffs. */
export function overEvents(events: PlanNode, step: Step): Step {
  return {
    learn: (_input, context) => step.learn!(events, context),
    apply: (_input, state, context) => step.apply(events, state, context),
  };
}

/** Tells `explain` and the report what a plan's columns mean. */
export function describing(context: StepContext): PlanListener {
  return ({ entries }) => context.describe(() => describeEntries(entries));
}
