import {
  Expression,
  FeatureloomError,
  checkLimit,
  foldName,
  quote,
  suggest,
  within,
} from '@featureloom/core/internal';
import { inScope, mergeFeatures } from './feature-copies.js';
import { Feature, isFeature, type FeatureOptions } from './feature.js';
import { Multiplier } from './multiplier.js';
import { NO_SCOPE, narrowScope, type Scope } from './scope.js';

/**
 * Features in any of their forms: one, a set, a family's selection, a list of these, or a record by
 * name. The filters in a dictionary are passed over.
 */
export type FeatureInput =
  | Feature
  | Iterable<FeatureInput>
  | { readonly [name: string]: Feature | Omit<FeatureOptions, 'name'> | Expression };

/**
 * Features in order, by output name. A set never changes: its methods give new ones. The same
 * definition given twice is kept once, and two different ones under one name are an error.
 *
 * @example
 * const set = new FeatureSet({ spend: { agg: 'sum', of: 'amount' }, orders: { agg: 'count' } });
 * set.multiply(timeMultiplier(['1m', '3m']), 'STORE').names; // STORE_1m_spend, STORE_3m_spend, …
 */
export class FeatureSet implements Iterable<Feature> {
  /** By folded name, as other engines ignore letter case. */
  readonly #features = new Map<string, Feature>();

  constructor(...inputs: readonly FeatureInput[]) {
    for (const feature of listFeatures(inputs)) {
      const key = foldName(feature.outputAlias);
      const earlier = this.#features.get(key);
      this.#features.set(key, earlier ? mergeFeatures(earlier, feature) : feature);
    }
  }

  get size(): number {
    return this.#features.size;
  }

  /** The output names, with those of temporary features. */
  get names(): string[] {
    return [...this].map(({ outputAlias }) => outputAlias);
  }

  get features(): ReadonlyMap<string, Feature> {
    return new Map([...this].map((feature) => [feature.outputAlias, feature]));
  }

  [Symbol.iterator](): Iterator<Feature> {
    return this.#features.values();
  }

  has(name: string): boolean {
    return this.#features.has(foldName(name));
  }

  /** The feature with this output name. A missing one is an error. */
  get(name: string): Feature {
    const feature = this.#features.get(foldName(name));
    if (feature) return feature;
    throw new FeatureloomError('UNKNOWN_FEATURE', `Unknown feature ${quote(name)}`, {
      fix: suggest(name, this.names),
    });
  }

  /** A new set, with more features after these. */
  with(...inputs: readonly FeatureInput[]): FeatureSet {
    return new FeatureSet(this, inputs);
  }

  filter(keep: (feature: Feature) => boolean): FeatureSet {
    return new FeatureSet([...this].filter((feature) => keep(feature)));
  }

  /**
   * A copy of each multipliable feature for each window or category. Calls chain into a cross
   * product. Base features stay as they are. A `prefix` replaces any earlier one.
   */
  multiply(multiplier: Multiplier, prefix?: string): FeatureSet {
    if (!(multiplier instanceof Multiplier)) {
      throw new FeatureloomError('INVALID_OPTION', `${quote(multiplier)} is not a multiplier`, {
        fix: 'Make one with timeMultiplier(…) or categoryMultiplier(…).',
      });
    }
    const { factors } = multiplier;
    const count = [...this].filter(({ kind }) => kind !== 'base').length * factors.length;
    checkLimit('features', count, 'Use fewer windows or categories.');
    // Features that shared a scope go on sharing, so that each is built and compared once.
    const narrowed = new Map<Scope, Scope[]>();
    const copies = [...this].flatMap((feature) => {
      if (feature.kind === 'base') return feature;
      const scopes =
        narrowed.get(feature.scope) ??
        within({ place: `feature ${quote(feature.outputAlias)}` }, () =>
          factors.map((factor) => narrowScope(feature.scope, factor, prefix || undefined)),
        );
      narrowed.set(feature.scope, scopes);
      return scopes.map((scope) => inScope(feature, scope));
    });
    return new FeatureSet(copies);
  }

  /** The same features, named `PREFIX_3m_spend`. Base features keep their own names. */
  withPrefix(prefix: string): FeatureSet {
    return this.multiply(new Multiplier([NO_SCOPE]), prefix);
  }
}

function listFeatures(input: FeatureInput, found: Feature[] = []): Feature[] {
  if (typeof input !== 'object' || input === null) throw notAFeature(input);
  if (isFeature(input)) {
    found.push(input);
  } else if (Symbol.iterator in input) {
    const items = input instanceof Map ? input.values() : input;
    for (const item of items as Iterable<FeatureInput>) listFeatures(item, found);
  } else {
    for (const [name, entry] of Object.entries(input)) {
      if (entry instanceof Expression) continue;
      found.push(within({ path: [name] }, () => readEntry(name, entry)));
    }
  }
  return found;
}

function readEntry(name: string, entry: Feature | Omit<FeatureOptions, 'name'>): Feature {
  if (typeof entry !== 'object' || entry === null) throw notAFeature(entry);
  return isFeature(entry) ? entry : new Feature({ name, ...entry });
}

function notAFeature(value: unknown): FeatureloomError {
  const shown = typeof value === 'function' ? 'A function' : quote(value);
  return new FeatureloomError('INVALID_OPTION', `${shown} is not a feature`, {
    fix: "Give a Feature, a FeatureSet, or a record such as { spend: { agg: 'sum', of: 'amount' } }.",
  });
}
