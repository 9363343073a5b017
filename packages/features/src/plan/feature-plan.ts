import {
  FeatureloomError,
  NULL,
  column,
  foldName,
  namesOf,
  projectNode,
  quote,
  replaceColumns,
  resolveExpression,
  typedDeriveNode,
  within,
  type AggregateNode,
  type ColumnRole,
  type ExpressionNode,
  type MeasureOptions,
  type PlanNode,
} from '@featureloom/core/internal';
import { isUnprefixed } from '../model/feature-copies.js';
import { withFill } from '../model/feature.js';
import { isListed } from '../model/scope.js';
import { contextOf, isVisible, listEntries, type Entry } from './catalog.js';
import { expandCategories, listSearches } from './expand-categories.js';
import { aggregateOf, type FeatureRequest } from './request.js';
import { fittedValues, type FeatureState } from './state.js';

export interface FeaturePlan {
  readonly root: PlanNode;
  readonly aggregate: AggregateNode;
  readonly entries: readonly Entry[];
}

/** One aggregate for all features and labels, then one derive for each depth of derived ones. */
export function planFeatures(
  input: PlanNode,
  request: FeatureRequest,
  state: FeatureState,
): FeaturePlan {
  const bare = aggregateOf(input, request);
  const leading = new Map(namesOf(bare.schema).map((name) => [foldName(name), name]));
  // Before categories are found, and where there are none, the columns named for them are null.
  const emptyLeads = listSearches(request.features)
    .filter((search) => fittedValues(state, search).length === 0)
    .map((search) => foldName(`_${search.column}_`));
  const otherColumn = (name: string): ExpressionNode | undefined => {
    if (leading.has(foldName(name))) return column(name);
    return emptyLeads.some((lead) => foldName(name).includes(lead)) ? NULL : undefined;
  };
  const features = expandCategories(request.features, state);
  const entries = listEntries(features, request.labels, (name) => !!otherColumn(name));
  for (const entry of entries) checkName(entry, leading);

  const aggregates = entries.filter(({ depth }) => depth === 0);
  const aggregate = aggregateOf(input, request, aggregates.map(measureOf));
  const derived = deriveAll(aggregate, entries, otherColumn);
  const shown = entries.filter(isVisible).map(({ feature }) => feature.outputAlias);
  const columns = [...namesOf(bare.schema), ...shown].map((name) => ({ source: name, name }));
  const isAsItStands = derived === aggregate && shown.length === entries.length;
  return { root: isAsItStands ? aggregate : projectNode(derived, columns), aggregate, entries };
}

function checkName(entry: Entry, leading: ReadonlyMap<string, string>): void {
  const { outputAlias } = entry.feature;
  const taken = leading.get(foldName(outputAlias));
  if (taken !== undefined) {
    const problem = `The name ${quote(outputAlias)} is taken by the column ${quote(taken)}`;
    throw new FeatureloomError('DUPLICATE_NAME', problem, {
      ...contextOf(entry),
      fix: `Give the ${entry.isLabel ? 'label' : 'feature'} a name that no key or cutoff column has${isUnprefixed(entry.feature) ? '' : ', or add a prefix'}.`,
    });
  }
}

function measureOf(entry: Entry): MeasureOptions {
  const { outputAlias, definition, scope } = entry.feature;
  if (!scope.categories.every(isListed)) {
    const problem = `${quote(outputAlias)} is needed before its categories are found`;
    throw new FeatureloomError('INVALID_OPTION', problem, {
      fix: 'Multiply the feature that depends on it by the same categories.',
    });
  }
  return {
    name: outputAlias,
    aggregation: definition.aggregation!,
    window: scope.window?.window,
    categories: scope.categories,
    context: contextOf(entry),
    definedAs: roleOf(entry).definedAs,
  };
}

function deriveAll(
  aggregate: AggregateNode,
  entries: readonly Entry[],
  otherColumn: (name: string) => ExpressionNode | undefined,
): PlanNode {
  const levels: Entry[][] = [[]];
  for (const entry of entries) {
    if (entry.depth > 0 || entry.feature.definition.fill) (levels[entry.depth] ??= []).push(entry);
  }
  return levels.reduce((input: PlanNode, level) => {
    const columns = level.map((entry) => {
      const { outputAlias: name, definition } = entry.feature;
      const { place, path = [] } = contextOf(entry);
      const written = replaceColumns(definition.formula ?? column(name), (used) => {
        if (!definition.formula) return column(used);
        const reference = entry.references.get(used);
        return reference ? column(reference.feature.outputAlias) : otherColumn(used)!;
      });
      const value = within({ place, path: [...path, definition.formula ? 'expr' : 'fill'] }, () =>
        resolveExpression(withFill(written, definition.fill), input.schema),
      );
      return { name, value, ...roleOf(entry) };
    });
    return typedDeriveNode(input, columns);
  }, aggregate);
}

function roleOf(entry: Entry): ColumnRole {
  if (entry.isLabel) return { isLabel: true };
  return isVisible(entry) ? { definedAs: entry.feature.name } : {};
}
