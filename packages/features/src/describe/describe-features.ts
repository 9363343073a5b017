import {
  ALL_HISTORY,
  PARAMETER_NAMES,
  aggregateWords,
  column,
  columnsOf,
  describeWindow,
  literal,
  printExpression,
  replaceColumns,
} from '@featureloom/core/internal';
import type { AggregationOptions, ExpressionNode } from '@featureloom/core/internal';
import { FeatureSet, type FeatureInput } from '../model/feature-set.js';
import { isListed, type ScopeCategory } from '../model/scope.js';
import { isVisible, listEntries, type Entry } from '../plan/catalog.js';
import { readLabels, type Labels } from '../plan/labels.js';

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
    const aggregates = used.filter(({ definition }) => definition.aggregation);
    const sourceColumns = aggregates.flatMap(({ definition: { aggregation }, scope: own }) => [
      ...expressionsOf(aggregation!).flatMap((node) => [...columnsOf(node)]),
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

function expressionsOf(aggregation: AggregationOptions): ExpressionNode[] {
  const options = ['of', 'where', 'otherwise', ...PARAMETER_NAMES] as const;
  return options.map((name) => aggregation[name]).filter((value) => typeof value === 'object');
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
  const { agg, of, where, otherwise } = aggregation;
  return [
    aggregateWords(agg, of, (parameter) => aggregation[parameter]),
    where && `where ${printExpression(where)}`,
    otherwise && `(other rows count as ${printExpression(otherwise)})`,
  ]
    .filter(Boolean)
    .join(' ');
}
