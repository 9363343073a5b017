import {
  FeatureloomError,
  aggregateNode,
  column,
  deriveNode,
  exactField,
  findField,
  quote,
  toNode,
  unusedName,
  within,
  type AggregateNode,
  type CutoffOptions,
  type ExpressionInput,
  type ExpressionNode,
  type MeasureOptions,
  type NamedExpression,
  type PeriodOptions,
  type PlanNode,
  type Schema,
} from '@featureloom/core/internal';
import { isFeature, withFill, type Feature } from '../model/feature.js';
import type { GroupBy } from '../model/grouper.js';

/** What to compute, and as of when. */
export interface FeatureRequest extends CutoffOptions<PlanNode> {
  readonly by?: GroupBy;
  /** A column's name as it stands, or an expression. */
  readonly time?: ExpressionInput;
  readonly knownAt?: string;
  readonly periods?: PeriodOptions;
  readonly features: readonly Feature[];
  readonly labels: readonly Feature[];
}

/** The request's aggregate, over events that have its computed keys and time as columns. */
export function aggregateOf(
  input: PlanNode,
  request: FeatureRequest,
  measures: readonly MeasureOptions[] = [],
): AggregateNode {
  const { snapshot, snapshots, cutoffs, includeCutoff, knownAt, periods } = request;
  const keys = listKeys(request.by);
  const computed = keys.filter((key) => isNewColumn(key, input.schema));
  const timeValue = timeExpression(request.time);
  let time = timeValue?.kind === 'column' ? timeValue.name : undefined;
  if (timeValue && time === undefined) {
    time = unusedName(input.schema, 'event time');
    computed.push({ name: time, value: timeValue });
  }
  return aggregateNode(deriveNode(input, computed), {
    ...{ snapshot, snapshots, cutoffs, includeCutoff, knownAt, periods },
    ...{ by: keys.map(({ name }) => name), time, measures },
  });
}

export function timeExpression(time: FeatureRequest['time']): ExpressionNode | undefined {
  if (time === undefined) return undefined;
  return typeof time === 'string' ? column(time) : within({ path: ['time'] }, () => toNode(time));
}

export function listKeys(by: GroupBy = []): NamedExpression[] {
  return [by].flat().map((key) => {
    if (typeof key === 'string') return { name: key, value: column(key) };
    if (isFeature(key) && key.definition.formula) {
      return {
        name: key.outputAlias,
        value: withFill(key.definition.formula, key.definition.fill),
      };
    }
    const shown = isFeature(key) ? `the aggregate ${quote(key.name)}` : quote(key);
    throw new FeatureloomError('INVALID_OPTION', `Cannot group by ${shown}`, {
      fix: "Give a column's name or a Grouper.",
    });
  });
}

function isNewColumn({ name, value }: NamedExpression, schema: Schema): boolean {
  if (value.kind === 'column' && value.name === name) return false;
  if (!exactField(schema, name)) return true;
  if (value.kind === 'column' && findField(schema, value.name).name === name) return false;
  const problem = `The grouper ${quote(name)} has the name of another column of the events`;
  throw new FeatureloomError('DUPLICATE_NAME', problem, { fix: 'Give it another name.' });
}
