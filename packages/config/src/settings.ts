import { FeatureloomError, quote } from '@featureloom/core/internal';

/** A frozen tree of settings. A change makes a new tree that shares the unchanged sections. */
export type Settings = Readonly<Record<string, unknown>>;

/** Keys joined by dots, or a list of keys where one holds a dot. */
export type ConfigPath = string | readonly string[];

export const NO_SETTINGS: Settings = /* @__PURE__ */ Object.freeze({});

export function toKeys(path: ConfigPath): readonly string[] {
  const keys: unknown = typeof path === 'string' ? path.split('.') : path;
  const isKey = (key: unknown): boolean => typeof key === 'string' && (key !== '' || keys === path);
  if (Array.isArray(keys) && keys.length > 0 && keys.every(isKey)) return keys as string[];
  throw new FeatureloomError('INVALID_OPTION', `${quote(path)} is not a config path`, {
    fix: 'Write keys joined by single dots, as in "time_helpers.snapshot_date".',
  });
}

export function quotePath(keys: readonly (string | number)[]): string {
  return quote(keys.join('.'));
}

/** Plain objects are sections. Instances of classes are values. */
export function isSection(value: unknown): value is Settings {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** `Object.fromEntries` defines its keys rather than assigning them, so `__proto__` stays data. */
function sectionOf(entries: Iterable<readonly [string, unknown]>): Settings {
  return Object.freeze(Object.fromEntries(entries));
}

/** Copies sections and lists, so that the caller's object and the config cannot change each other. */
export function frozenCopy(
  value: unknown,
  keys: readonly string[],
  parents: readonly unknown[] = [],
): unknown {
  if (!isSection(value) && !Array.isArray(value)) return value;
  if (parents.includes(value)) {
    throw new FeatureloomError('CYCLE', `The setting ${quotePath(keys)} contains itself`, {
      fix: 'Remove the circular reference.',
    });
  }
  const copy = (item: unknown, key: string | number): unknown =>
    frozenCopy(item, [...keys, String(key)], [...parents, value]);
  if (Array.isArray(value)) return Object.freeze(Array.from(value, copy));
  return sectionOf(Object.entries(value).map(([key, item]) => [key, copy(item, key)]));
}

/** Follows keys as far as they lead. All were found when `depth` is their number. */
export function descend(
  root: Settings,
  keys: readonly string[],
): { value: unknown; depth: number } {
  let value: unknown = root;
  let depth = 0;
  while (depth < keys.length && isSection(value) && Object.hasOwn(value, keys[depth])) {
    value = value[keys[depth]];
    depth++;
  }
  return { value, depth };
}

/** Sets a value, making the sections on the way. */
export function withSetting(section: Settings, keys: readonly string[], value: unknown): Settings {
  const [key, ...rest] = keys;
  const inner = Object.hasOwn(section, key) ? (section[key] as Settings) : NO_SETTINGS;
  const item = rest.length === 0 ? value : withSetting(inner, rest, value);
  return sectionOf([...Object.entries(section), [key, item]]);
}

/** Removes a value that exists. */
export function withoutSetting(section: Settings, keys: readonly string[]): Settings {
  const [key, ...rest] = keys;
  if (rest.length === 0) return sectionOf(Object.entries(section).filter(([name]) => name !== key));
  return withSetting(section, [key], withoutSetting(section[key] as Settings, rest));
}

export function mergeSettings(base: Settings, changes: Settings): Settings {
  const merged = Object.entries(changes).map(([key, value]): [string, unknown] => {
    const old = Object.hasOwn(base, key) ? base[key] : undefined;
    return [key, isSection(old) && isSection(value) ? mergeSettings(old, value) : value];
  });
  return sectionOf([...Object.entries(base), ...merged]);
}
