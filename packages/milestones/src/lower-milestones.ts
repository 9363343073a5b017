import {
  addMonths,
  checkDay,
  col,
  deriveNode,
  fn,
  formatDay,
  lit,
  renameNode,
  resolveAggregation,
  resolveExpression,
  resolveKeys,
  resolveTime,
  toList,
  typedCall,
  typedDeriveNode,
  unusedName,
  within,
  type Lowering,
  type LoweringContext,
  type PlanNode,
  type Step,
  type TypedExpression,
} from '@featureloom/core/internal';
import { FeatureSet } from '@featureloom/features';
import {
  aggregateOf,
  findCategories,
  fittedValues,
  labelValues,
  lowerFeatures,
  planFeatures,
  readFeatureState,
  readLabels,
  rootOf,
  stateOf,
  type FeaturePlan,
  type FeatureRequest,
  type FeatureState,
  type PlanListener,
} from '@featureloom/features/internal';
import { milestoneFeatures } from './milestone-features.js';
import { checkSettings, type MilestoneSettings } from './options.js';

type Settings = MilestoneSettings<PlanNode>;

const PIVOT = 'pivot';

interface PivotedEvents {
  readonly events: PlanNode;
  /** The events' column with the pivot value. */
  readonly pivot: string;
  /** The columns of one pivot value, for all of each key's events. */
  readonly request: FeatureRequest;
}

/** Milestones as a step. `onPlan` hears what each column of its result means. */
export function milestoneStep(settings: Settings, onPlan?: PlanListener): Step<FeatureState> {
  return {
    learn: (input) => learnMilestones(input, settings),
    apply: (input, state, context) =>
      rootOf(lowerMilestones(input, settings, state, context), onPlan),
  };
}

/** Finds the pivot values that a wide table has columns for. */
function* learnMilestones(input: PlanNode, settings: Settings): Lowering<FeatureState> {
  if (!settings.wide) return stateOf([]);
  const { events, pivot, request } = prepare(input, settings);
  const unsplit = planFeatures(events, request, stateOf([]));
  const [{ values }] = yield* findCategories(aggregateOf(events, request), [{ column: pivot }]);
  // With no pivot value the result reads no column, so a trial on empty tables would miss them.
  if (values.length === 0) yield unsplit.root;
  return stateOf([{ column: PIVOT, values }]);
}

function* lowerMilestones(
  input: PlanNode,
  settings: Settings,
  state: unknown,
  context: LoweringContext,
): Lowering<FeaturePlan> {
  const { events, pivot, request } = prepare(input, settings);
  const lower = (changes: Partial<FeatureRequest>): Lowering<FeaturePlan> =>
    lowerFeatures(events, { ...request, ...changes }, stateOf([]), context);
  if (toList(settings.pivot).length === 0) return yield* lower({});
  if (!settings.wide) {
    const plan = yield* lower({ by: [...toList(settings.by), pivot] });
    return pivot === PIVOT ? plan : { ...plan, root: renameNode(plan.root, [[pivot, PIVOT]]) };
  }
  const values = fittedValues(readFeatureState(state), { column: PIVOT });
  // Where all its columns are null, a pivot is empty text, which would make a name of digits.
  const labels = labelValues(values.map((value) => (value === '' ? null : value)));
  const features = labels.flatMap((label, index) =>
    milestoneFeatures(settings, `${label}_`, [{ column: pivot, label: '', value: values[index] }]),
  );
  return yield* lower({ features: [...new FeatureSet(features)] });
}

function prepare(input: PlanNode, settings: Settings): PivotedEvents {
  checkSettings(settings);
  checkColumns(input, settings);
  const { by, snapshot, snapshots, cutoffs, includeCutoff, knownAt, baseDate } = settings;
  const parts = toList(settings.pivot).map(col);
  const pivot = unusedName(input.schema, PIVOT);
  const value = fn('concat_ws', '_', ...parts).node;
  const events = parts.length > 0 ? deriveNode(input, [{ name: pivot, value }]) : input;
  const request = {
    ...{
      by: toList(by),
      time: settings.time,
      snapshot,
      snapshots,
      cutoffs,
      includeCutoff,
      knownAt,
    },
    features: [...new FeatureSet(milestoneFeatures(settings, '', []))],
    labels: readLabels(settings.labels),
  };
  if (baseDate === undefined) return { events, pivot, request };
  const day = within({ place: '"baseDate"', path: ['baseDate'] }, () => checkDay(baseDate));
  const time = unusedName(events.schema, 'event time');
  return {
    events: typedDeriveNode(events, [{ name: time, value: keepEveryKey(events, settings, day) }]),
    pivot,
    request: { ...request, time, snapshot: formatDay(day - 1) },
  };
}

function checkColumns({ schema }: PlanNode, settings: Settings): void {
  resolveKeys(schema, 'pivot', toList(settings.pivot));
  resolveTime(schema, 'time', settings.time);
  const { baseDateColumn, value } = settings;
  if (baseDateColumn !== undefined) resolveTime(schema, 'baseDateColumn', baseDateColumn);
  if (value === undefined) return;
  within({ place: '"value"', path: ['value'] }, () =>
    resolveAggregation({ agg: 'sum', of: col(value).node }, schema),
  );
}

/**
 * A snapshot has rows only for keys with an earlier event, but a base date gives every key a row.
 * So events that cannot count are moved to a time that is visible and before every milestone.
 */
function keepEveryKey(events: PlanNode, settings: Settings, baseDay: number): TypedExpression {
  const { months = [], ratios = [] } = settings;
  const longest = Math.max(...months, ...ratios.flat());
  const startOf = (day: number): TypedExpression =>
    resolveExpression(lit(formatDay(day)).cast('timestamp').node, []);
  const time = resolveTime(events.schema, 'time', settings.time);
  const counts = typedCall('less', [time, startOf(baseDay)]);
  return typedCall('case', [counts, time, startOf(addMonths(baseDay, -longest - 1))]);
}
