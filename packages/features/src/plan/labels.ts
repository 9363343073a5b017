import {
  FeatureloomError,
  PARAMETER_NAMES,
  checkOptionNames,
  horizonWindow,
  parseDuration,
  quote,
  within,
} from '@featureloom/core/internal';
import { inScope } from '../model/feature-copies.js';
import { Feature, type FeatureOptions } from '../model/feature.js';

/** An aggregate of the events in `[cutoff, cutoff + horizon)`, or an `expr` over such labels. */
export interface LabelOptions extends Omit<
  FeatureOptions,
  'name' | 'multiply' | 'kind' | 'aggAlias' | 'dependencies'
> {
  readonly horizon?: string;
}

export type Labels = Readonly<Record<string, LabelOptions>>;

const LABEL_OPTIONS = [
  ...['agg', 'aggFunc', 'of', 'baseCol', 'where', 'filter', 'otherwise', 'negativeValue'],
  ...['expr', ...PARAMETER_NAMES, 'fill', 'temporary', 'isTemporary', 'description', 'joiners'],
];

/** Labels as base features whose window lies after the cutoff. */
export function readLabels(labels: Labels = {}): Feature[] {
  return Object.entries(labels).map(([name, options]) => {
    const context = { place: `label ${quote(name)}`, path: ['labels', name] };
    return within(context, () => readLabel(name, options));
  });
}

function readLabel(name: string, { horizon, ...options }: LabelOptions): Feature {
  checkOptionNames(options, [...LABEL_OPTIONS, 'horizon']);
  const label = new Feature({ ...options, name, kind: 'base' });
  const { aggregation } = label.definition;
  if ((aggregation === undefined) !== (horizon === undefined)) {
    const problem = aggregation ? 'There is no "horizon"' : '"horizon" is given without "agg"';
    throw new FeatureloomError('INVALID_OPTION', problem, {
      fix: 'Give "agg" and a "horizon" such as 30d, or an "expr" over other labels.',
    });
  }
  if (horizon === undefined) return label;
  const window = horizonWindow(within({ path: ['horizon'] }, () => parseDuration(horizon)));
  return inScope(label, { window: { label: '', window }, categories: [] });
}
