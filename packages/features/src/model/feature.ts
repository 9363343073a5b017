import type { AggregateName, Constant } from '@featureloom/core';
import { Expression, FeatureloomError, quote } from '@featureloom/core/internal';
import type { Joiner } from './dataset.js';
import { define } from './definition.js';
import type { Definition } from './definition.js';
import type { FeatureOptions } from './feature-options.js';
import { NO_SCOPE, scopeKey, scopedName } from './scope.js';
import type { Scope } from './scope.js';

/**
 * One number (or other value) per key: an aggregate of events, or an expression over other features.
 * Aggregates skip nulls. Over nothing, counts and sums are 0 and the rest are null.
 *
 * @example
 * new Feature({ name: 'spend', agg: 'sum', of: 'amount', where: 'amount > 0' });
 * new Feature({ name: 'price', expr: 'spend / units' });
 */
export class Feature {
  /** @internal */
  readonly definition: Definition;
  /** @internal */
  readonly scope: Scope = NO_SCOPE;
  /** The name of the output column. A `*` stands for categories that are yet to be found. */
  readonly outputAlias: string;

  constructor(options: FeatureOptions) {
    this.definition = define(options);
    this.outputAlias = this.definition.stem;
  }

  /** The name that it was defined with, whatever it has been multiplied by. */
  get name(): string {
    return this.definition.name;
  }
  get baseCol(): Expression<never> | undefined {
    return this.definition.value && new Expression(this.definition.value);
  }
  get filter(): Expression<'boolean'>[] {
    return this.definition.filters.map((node) => new Expression(node));
  }
  get negativeValue(): Constant | Expression {
    return this.definition.otherwise ?? null;
  }
  get aggFunc(): AggregateName | undefined {
    return this.definition.aggregation?.agg;
  }
  get aggAlias(): string {
    return this.definition.stem;
  }
  get joiners(): readonly Joiner[] {
    return this.definition.joiners;
  }
  get kind(): 'multipliable' | 'base' {
    return this.definition.isBase ? 'base' : 'multipliable';
  }
  get isTemporary(): boolean {
    return this.definition.isTemporary;
  }
  get description(): string | undefined {
    return this.definition.description;
  }
}

/** The same definition in another scope. Nothing is parsed again, which keeps wide sets cheap. */
export function inScope(feature: Feature, scope: Scope): Feature {
  const { definition } = feature;
  const outputAlias = scopedName(definition.stem, scope);
  return Object.assign(Object.create(Feature.prototype) as Feature, {
    definition,
    scope,
    outputAlias,
  });
}

/** A copy with a changed definition of the same name. */
export function redefine(feature: Feature, definition: Definition): Feature {
  return Object.assign(inScope(feature, feature.scope), { definition });
}

/** The one feature that stands for two with the same name. Different ones are an error. */
export function mergeFeatures(first: Feature, second: Feature): Feature {
  if (first.outputAlias !== second.outputAlias) {
    const problem = `The features ${quote(first.outputAlias)} and ${quote(second.outputAlias)} differ only by letter case or spacing`;
    throw new FeatureloomError('DUPLICATE_NAME', problem, { fix: 'Rename one.' });
  }
  if (!computeTheSame(first, second)) {
    const problem = `Two different features are named ${quote(first.outputAlias)}`;
    throw new FeatureloomError('DUPLICATE_NAME', problem, {
      fix: 'Rename one, or give their sets different prefixes.',
    });
  }
  const [kept, other] = [first.definition, second.definition];
  if (kept === other) return first;
  const definition = {
    ...kept,
    isTemporary: kept.isTemporary && other.isTemporary,
    description: kept.description ?? other.description,
    // Where these disagree, that shows when they are joined or added.
    joiners: [...new Set([...kept.joiners, ...other.joiners])],
    dependencies: [...new Set([...kept.dependencies, ...other.dependencies])],
  };
  return redefine(first, definition);
}

function computeTheSame(first: Feature, second: Feature): boolean {
  return (
    first.definition.signature === second.definition.signature &&
    first.definition.isBase === second.definition.isBase &&
    scopeKey(first.scope) === scopeKey(second.scope)
  );
}
