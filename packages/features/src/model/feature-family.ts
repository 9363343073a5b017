import { FeatureloomError } from '@featureloom/core/internal';
import { redefine } from './feature-copies.js';
import { FeatureSet, type FeatureInput } from './feature-set.js';
import { Feature, overrideOptions, type FeatureOptions } from './feature.js';
import { listReferences } from './references.js';

/** A field of a family. Calling it gives the family with this feature selected too. */
export type FeatureSelector<Changes extends unknown[] = [changes?: Partial<FeatureOptions>]> = <
  Family extends FeatureFamily,
>(
  this: Family,
  ...changes: Changes
) => Family;

/** Options, or a function that gives them once the family's constructor has run. */
type LazyOptions = FeatureOptions | (() => FeatureOptions);

// Selections inherit from their family, which private fields would not survive.
const selections = new WeakMap<FeatureFamily, readonly Feature[]>();
const selectorFeatures = new WeakMap<object, () => FeatureInput>();

/**
 * Related features, as the fields of a class. A subclass inherits them, and replaces one by
 * declaring the same field. Selecting never changes the family, so one instance can be reused.
 *
 * @example
 * class Sales extends FeatureFamily {
 *   spend = this.multipliable({ name: 'spend', agg: 'sum', of: 'amount' });
 *   units = this.multipliable({ name: 'units', agg: 'sum', of: 'quantity' });
 *   price = this.multipliable({ name: 'price', expr: 'spend / units' });
 * }
 * new Sales().price().get().names; // ['spend', 'units', 'price']
 */
export class FeatureFamily implements Iterable<Feature> {
  /** The selected features, each after those of the family that it refers to. */
  get(): FeatureSet {
    const selected = selections.get(this);
    if (selected) return withReferences(selected, listAll(this));
    throw new FeatureloomError('INVALID_OPTION', 'No feature of the family is selected', {
      fix: 'Chain its features before get(), or call getAll().',
    });
  }

  /** Every feature of the family: the multipliable ones, and the base ones. */
  getAll(): [multipliable: FeatureSet, base: FeatureSet] {
    const all = listAll(this);
    // Each half can be used alone: what it needs of the other comes along unseen.
    const half = (kind: Feature['kind']): FeatureSet =>
      new FeatureSet(
        all.filter((feature) => feature.kind === kind).map((own) => withDependencies(own, all)),
      );
    return [half('multipliable'), half('base')];
  }

  /** The selected features, or all of them where none is selected. */
  [Symbol.iterator](): Iterator<Feature> {
    return (selections.has(this) ? this.get() : listAll(this))[Symbol.iterator]();
  }

  /** Declares a feature that multipliers copy. */
  protected multipliable(options: LazyOptions): FeatureSelector {
    return declareFeature(options, 'multipliable');
  }

  /** Declares a feature that sees all history and keeps its name. */
  protected base(options: LazyOptions): FeatureSelector {
    return declareFeature(options, 'base');
  }

  /** Declares features that are selected together, such as those of a dictionary. */
  protected include(features: () => FeatureInput): FeatureSelector<[]> {
    return selectorOf(features);
  }
}

function declareFeature(options: LazyOptions, kind: Feature['kind']): FeatureSelector {
  return selectorOf((changes: Partial<FeatureOptions> = {}) => {
    const declared = typeof options === 'function' ? options() : options;
    const saysKind = declared.kind !== undefined || declared.multiply !== undefined;
    return new Feature(overrideOptions(saysKind ? declared : { ...declared, kind }, changes));
  });
}

function selectorOf(build: (changes?: Partial<FeatureOptions>) => FeatureInput): FeatureSelector {
  function select<Family extends FeatureFamily>(
    this: Family,
    changes?: Partial<FeatureOptions>,
  ): Family {
    const selection = Object.create(this) as Family;
    selections.set(selection, [...(selections.get(this) ?? []), ...new FeatureSet(build(changes))]);
    return selection;
  }
  selectorFeatures.set(select, build);
  return select;
}

function listAll(family: FeatureFamily): Feature[] {
  let root = family;
  while (selections.has(root)) root = Object.getPrototypeOf(root) as FeatureFamily;
  const fields = Object.values(root).filter((field) => typeof field === 'function');
  return [...new FeatureSet(fields.map((field: object) => selectorFeatures.get(field)?.() ?? []))];
}

function withReferences(selected: readonly Feature[], all: readonly Feature[]): FeatureSet {
  return new FeatureSet(listReferences(selected, [...selected, ...all]));
}

function withDependencies(feature: Feature, all: readonly Feature[]): Feature {
  const needed = listReferences([feature], all).filter(({ kind }) => kind !== feature.kind);
  if (needed.length === 0) return feature;
  const { definition } = feature;
  const dependencies = [...definition.dependencies, ...needed];
  return redefine(feature, { ...definition, dependencies });
}
