import {
  FeatureloomError,
  checkLimit,
  columnsOf,
  foldName,
  quote,
  suggest,
  within,
} from '@featureloom/core/internal';
import type { ErrorContext } from '@featureloom/core/internal';
import { inScope, mergeFeatures } from '../model/feature-copies.js';
import type { Feature } from '../model/feature.js';
import { NO_SCOPE, inheritScope, scopeKey } from '../model/scope.js';

/** A column to compute. */
export interface Entry {
  feature: Feature;
  readonly isLabel: boolean;
  /** False for what only other features need. */
  readonly isGiven: boolean;
  /** For a derived feature: the entry that each name in its formula means, where it means one. */
  references: ReadonlyMap<string, Entry>;
  /** 0 for an aggregate; otherwise more than that of all its references. */
  depth: number;
}

const NO_REFERENCES: Entry['references'] = new Map();
const UNRESOLVED = -1;

export function contextOf({ feature, isLabel }: Entry): ErrorContext {
  const place = `${isLabel ? 'label' : 'feature'} ${quote(feature.name)}`;
  return { place, path: [isLabel ? 'labels' : 'features', feature.name] };
}

export function isVisible({ isGiven, feature }: Entry): boolean {
  return isGiven && !feature.isTemporary;
}

/**
 * Every column that features and labels need, with the given ones first and in order.
 * `isOtherColumn` says which further names a derived feature may use.
 */
export function listEntries(
  features: Iterable<Feature>,
  labels: readonly Feature[],
  isOtherColumn: (name: string) => boolean,
): Entry[] {
  const catalog = new Catalog(isOtherColumn);
  for (const feature of features) catalog.add(feature, { isLabel: false, isGiven: true });
  for (const label of labels) catalog.add(label, { isLabel: true, isGiven: true });
  return catalog.resolveAll();
}

/** Works out what the names in derived features refer to. */
class Catalog {
  readonly #byOutputName = new Map<string, Entry>();
  readonly #byScopedName = new Map<string, Entry>();
  /** For each name that multipliable features were defined with: one of each definition and prefix. */
  readonly #originals = new Map<string, Map<string, Feature>>();

  constructor(private readonly isOtherColumn: (name: string) => boolean) {}

  add(feature: Feature, role: Pick<Entry, 'isLabel' | 'isGiven'>): Entry {
    const key = foldName(feature.outputAlias);
    const earlier = this.#byOutputName.get(key);
    if (earlier) {
      within(contextOf({ ...earlier, ...role, feature }), () => {
        const merged = mergeFeatures(earlier.feature, feature);
        if (role.isGiven) earlier.feature = merged;
      });
      return earlier;
    }
    const depth = feature.definition.formula ? UNRESOLVED : 0;
    const entry = { feature, ...role, references: NO_REFERENCES, depth };
    this.#byOutputName.set(key, entry);
    checkLimit('features', this.#byOutputName.size, 'Use fewer windows or categories.');
    for (const name of new Set([feature.aggAlias, feature.name]))
      this.#index(foldName(name), entry);
    return entry;
  }

  resolveAll(): Entry[] {
    // The loop also reaches the entries that resolving adds.
    for (const entry of this.#byOutputName.values()) {
      const { isTemporary, mayBeRowValue } = entry.feature.definition;
      // Such a feature is there to be a key or a base column, unless another refers to it.
      if (!(isTemporary && mayBeRowValue)) this.#resolve(entry, []);
    }
    return [...this.#byOutputName.values()].filter(({ depth }) => depth !== UNRESOLVED);
  }

  #index(name: string, entry: Entry): void {
    const { definition, scope } = entry.feature;
    const key = scopeKey(definition.isBase ? NO_SCOPE : scope) + name;
    if (!this.#byScopedName.has(key) || name === foldName(definition.stem)) {
      this.#byScopedName.set(key, entry);
    }
    if (definition.isBase) return;
    const originals = this.#originals.get(name) ?? new Map<string, Feature>();
    this.#originals.set(name, originals);
    originals.set(`${scope.prefix}\n${definition.signature}`, entry.feature);
  }

  #resolve(entry: Entry, users: readonly Entry[]): void {
    if (entry.depth !== UNRESOLVED) return;
    if (users.includes(entry)) throw cycle([...users.slice(users.indexOf(entry)), entry]);
    checkLimit('expressionDepth', users.length, 'Derive features from fewer others in a chain.');
    const references = this.#findReferences(entry);
    let depth = 1;
    for (const used of references.values()) {
      this.#resolve(used, [...users, entry]);
      depth = Math.max(depth, used.depth + 1);
    }
    Object.assign(entry, { references, depth });
  }

  #findReferences(entry: Entry): Map<string, Entry> {
    const { definition } = entry.feature;
    const brought = new Map<string, Entry>();
    for (const dependency of definition.dependencies) {
      const added = this.#addInScopeOf(dependency, entry);
      if (dependency.scope === NO_SCOPE) brought.set(foldName(dependency.name), added);
      brought.set(foldName(dependency.outputAlias), added);
    }
    const { place, path = [] } = contextOf(entry);
    return within({ place, path: [...path, 'expr'] }, () => {
      const references = new Map<string, Entry>();
      for (const name of columnsOf(definition.formula!)) {
        const used = brought.get(foldName(name)) ?? this.#find(name, entry);
        if (used?.isLabel && !entry.isLabel) throw seesLabel(used);
        if (used) references.set(name, used);
        else if (!this.isOtherColumn(name)) throw this.#unknown(name);
      }
      return references;
    });
  }

  /** The same scope first, then a base feature, then a definition to copy, then an output name. */
  #find(written: string, user: Entry): Entry | undefined {
    const name = foldName(written);
    const sibling = this.#byScopedName.get(scopeKey(user.feature.scope) + name);
    if (sibling) return sibling;
    const unscoped = this.#byScopedName.get(scopeKey(NO_SCOPE) + name);
    if (unscoped?.feature.kind === 'base') return unscoped;
    const original = this.#findOriginal(written, user.feature);
    if (original) return this.#addInScopeOf(original, user);
    const output = this.#byOutputName.get(name);
    return output?.isGiven ? output : undefined;
  }

  #findOriginal(name: string, user: Feature): Feature | undefined {
    const all = [...(this.#originals.get(foldName(name))?.values() ?? [])];
    const samePrefix = all.filter(({ scope }) => scope.prefix === user.scope.prefix);
    const candidates = samePrefix.length > 0 ? samePrefix : all;
    if (new Set(candidates.map(({ definition }) => definition.signature)).size > 1) {
      throw new FeatureloomError('UNKNOWN_FEATURE', `Ambiguous feature ${quote(name)}`, {
        fix: `Write an output name, such as ${quote(candidates[0].outputAlias)}, or list the feature in "dependencies".`,
      });
    }
    const original = candidates.at(0);
    if (!original) return undefined;
    const { prefix, window } = original.scope;
    return inScope(original, {
      prefix,
      window: window?.isFixed ? window : undefined,
      categories: [],
    });
  }

  #addInScopeOf(feature: Feature, user: Entry): Entry {
    const scoped =
      feature.kind === 'base'
        ? feature
        : inScope(feature, inheritScope(feature.scope, user.feature.scope));
    return this.add(scoped, { isLabel: false, isGiven: false });
  }

  #unknown(name: string): FeatureloomError {
    const features = [...this.#byOutputName.values()].map(({ feature }) => feature);
    const names = [...new Set(features.map(({ aggAlias }) => aggAlias))];
    const amongOutputs = suggest(name, [...names, ...features.map((own) => own.outputAlias)]);
    return new FeatureloomError('UNKNOWN_FEATURE', `Unknown feature ${quote(name)}`, {
      fix: amongOutputs.startsWith('Did')
        ? amongOutputs
        : `To read a column of the events, use "agg" and "of". ${suggest(name, names)}`,
    });
  }
}

function cycle(entries: readonly Entry[]): FeatureloomError {
  const chain = entries.map(({ feature }) => quote(feature.name)).join(' → ');
  return new FeatureloomError('CYCLE', `Features refer to each other in a circle: ${chain}`, {
    path: contextOf(entries[0]).path,
    fix: 'Define one of them from the events, with "agg" and "of".',
  });
}

function seesLabel({ feature }: Entry): FeatureloomError {
  return new FeatureloomError('INVALID_OPTION', `The label ${quote(feature.name)} is used`, {
    fix: 'A label sees the future, so no feature may refer to it. Move this to "labels".',
  });
}
