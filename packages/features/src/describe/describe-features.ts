import {
  ALL_HISTORY,
  column,
  columnsOf,
  literal,
  printExpression,
  replaceColumns,
} from '@featureloom/core/internal';
import type { AggregateName, AggregationOptions } from '@featureloom/core/internal';
import { FeatureSet, type FeatureInput } from '../model/feature-set.js';
import { isListed, type ScopeCategory } from '../model/scope.js';
import { isVisible, listEntries, type Entry } from '../plan/catalog.js';
import { readLabels, type Labels } from '../plan/labels.js';
import { describeWindow } from './describe-window.js';

export interface FeatureDescription {
  /** The output column. */
  readonly name: string;
  readonly role: 'feature' | 'label';
  /** One sentence on how it is computed. */
  readonly definition: string;
  /** The user's own words. */
  readonly description?: string;
  /** The event columns that it reads, also through other features. */
  readonly sourceColumns: readonly string[];
  /** The events that it sees, in words. */
  readonly window: string;
  /** The conditions that its categories set. */
  readonly categories: readonly string[];
}

/** Each is followed by what is aggregated. */
const OPENINGS: Readonly<Record<AggregateName, string>> = {
  count: 'Number of',
  countDistinct: 'Number of distinct values of',
  approxCountDistinct: 'Approximate number of distinct values of',
  sum: 'Sum of',
  mean: 'Mean of',
  min: 'Least',
  max: 'Greatest',
  variance: 'Sample variance of',
  stddev: 'Sample standard deviation of',
  skewness: 'Skewness of',
  kurtosis: 'Excess kurtosis of',
  median: 'Median of',
  percentile: 'Quantile of',
  mode: 'Most frequent',
  entropy: 'Entropy in bits of',
  first: 'Earliest',
  last: 'Latest',
  share: 'Share of events with',
  daysSinceFirst: 'Days since the first of the',
  daysSinceLast: 'Days since the last of the',
  meanDaysBetween: 'Mean days between',
  slope: 'Least-squares slope per day of',
  ewma: 'Exponentially weighted mean of',
};

const ABOUT_EVENTS = ['count', 'daysSinceFirst', 'daysSinceLast', 'meanDaysBetween'];

/**
 * Says what each output column means, without reading any data.
 *
 * @example
 * describeFeatures(set.multiply(timeMultiplier(['3m'])))[0].definition;
 * // 'Sum of amount, over the 3 months before the cutoff.'
 */
export function describeFeatures(features: FeatureInput, labels?: Labels): FeatureDescription[] {
  return describeEntries(listEntries(new FeatureSet(features), readLabels(labels), () => true));
}

export function describeEntries(entries: readonly Entry[]): FeatureDescription[] {
  return entries.filter(isVisible).map((entry) => {
    const { outputAlias, description, scope } = entry.feature;
    const used = [...withReferences(entry)].map(({ feature }) => feature);
    const aggregates = used.filter(({ aggFunc }) => aggFunc !== undefined);
    const sourceColumns = aggregates.flatMap(({ definition: { aggregation }, scope: own }) => [
      ...[aggregation!.of, aggregation!.where, aggregation!.otherwise].flatMap((node) =>
        node ? [...columnsOf(node)] : [],
      ),
      ...own.categories.map((category) => category.column),
    ]);
    const windows = (scope.window ? [entry.feature] : aggregates).map((feature) =>
      describeWindow(feature.scope.window?.window ?? ALL_HISTORY),
    );
    const window = [...new Set(windows)].join(' and ');
    const categories = scope.categories.map(describeCategory);
    return {
      name: outputAlias,
      role: entry.isLabel ? 'label' : 'feature',
      definition: writeSentence(entry, window, categories),
      ...(description !== undefined && { description }),
      sourceColumns: [...new Set(sourceColumns)],
      window,
      categories,
    };
  });
}

function withReferences(entry: Entry, found: Set<Entry> = new Set()): Set<Entry> {
  if (found.has(entry)) return found;
  found.add(entry);
  for (const reference of entry.references.values()) withReferences(reference, found);
  return found;
}

function describeCategory(category: ScopeCategory): string {
  const name = printExpression(column(category.column));
  if (isListed(category)) {
    const { value } = category;
    return value === null ? `${name} is null` : `${name} = ${printExpression(literal(value))}`;
  }
  return category.top ? `each of the top ${category.top} values of ${name}` : `each ${name}`;
}

function writeSentence(entry: Entry, window: string, categories: readonly string[]): string {
  const { aggregation, formula, fill, summary } = entry.feature.definition;
  const ending = `${fill ? `, or else ${printExpression(fill)}` : ''}.`;
  if (formula && !summary) {
    const named = replaceColumns(formula, (name) =>
      column(entry.references.get(name)?.feature.outputAlias ?? name),
    );
    return `Computed as ${printExpression(named)}${ending}`;
  }
  const split = categories.length > 0 ? `, for ${categories.join(' and ')}` : '';
  return `${summary ?? describeAggregation(aggregation!)}, over ${window}${split}${ending}`;
}

function describeAggregation(aggregation: AggregationOptions): string {
  const { agg, of, where, otherwise, p, halfLife } = aggregation;
  const value = of && printExpression(of);
  const events = value ? `events that have ${value}` : 'events';
  return [
    `${OPENINGS[agg]} ${ABOUT_EVENTS.includes(agg) ? events : value}`,
    p !== undefined && `at ${p}`,
    halfLife !== undefined &&
      `with a half-life of ${halfLife}${typeof halfLife === 'number' ? ' days' : ''}`,
    where && `where ${printExpression(where)}`,
    otherwise && `(other rows count as ${printExpression(otherwise)})`,
  ]
    .filter(Boolean)
    .join(' ');
}
