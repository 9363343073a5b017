import { FeatureloomError, quote, suggest } from '@featureloom/core/internal';
import { parseDocument, writeDocument } from './document.js';
import { printSettings } from './print-settings.js';
import {
  NO_SETTINGS,
  descend,
  frozenCopy,
  isSection,
  mergeSettings,
  quotePath,
  toKeys,
  withSetting,
  withoutSetting,
} from './settings.js';
import type { ConfigPath, Settings } from './settings.js';

/**
 * Nested settings, reached by dotted paths. A value can be anything; null is a value like any
 * other. Sections and lists are copied on the way in and are frozen on the way out.
 *
 * @example
 * const config = new ConfigObj().add('time_helpers.snapshot_date', '2002-01-31');
 * config.getConfig('time_helpers').configs; // { snapshot_date: '2002-01-31' }
 */
export class ConfigObj {
  /** Shared with the views that `getConfig` gives. */
  #tree = { root: NO_SETTINGS };
  #prefix: readonly string[] = [];

  constructor(settings: ConfigObj | Settings = {}) {
    this.merge(settings);
  }

  /** Reads the text that `export` wrote. A newer format than this release knows is an error. */
  static import(text: string): ConfigObj {
    return new ConfigObj(parseDocument(text));
  }

  /** All the settings, as a frozen plain object. */
  get configs(): Settings {
    const { value, depth } = descend(this.#tree.root, this.#prefix);
    return depth === this.#prefix.length && isSection(value) ? value : NO_SETTINGS;
  }

  /** Sets or replaces a value, and makes the sections above it. */
  add(path: ConfigPath, value: unknown): this {
    const keys = this.#keysOf(path);
    this.#set(keys, frozenCopy(value instanceof ConfigObj ? value.configs : value, keys));
    return this;
  }

  /** The value at a path, taken on trust to be a `Value`. A missing one is an error. */
  get<Value = unknown>(path: ConfigPath): Value {
    const keys = this.#keysOf(path);
    const { value, depth } = descend(this.#tree.root, keys);
    if (depth === keys.length) return value as Value;
    throw new FeatureloomError('INVALID_OPTION', `The config has no ${quotePath(keys)}`, {
      fix: isSection(value)
        ? suggest(keys[depth], Object.keys(value))
        : `${quotePath(keys.slice(0, depth))} is a value, with no settings under it.`,
    });
  }

  /** The value at a path, even null, or `fallback` where there is none. */
  getOrElse<Value>(path: ConfigPath, fallback: Value): Value {
    return this.contains(path) ? this.get<Value>(path) : fallback;
  }

  /** A section as a config of its own. It is a view: a change to either shows in both. */
  getConfig(path: ConfigPath): ConfigObj {
    const keys = this.#keysOf(path);
    if (!isSection(this.get(path))) throw notASection(keys, 'Read it with get(…).');
    const view = new ConfigObj();
    view.#tree = this.#tree;
    view.#prefix = keys;
    return view;
  }

  contains(path: ConfigPath): boolean {
    const keys = this.#keysOf(path);
    return descend(this.#tree.root, keys).depth === keys.length;
  }

  /** Removes a value or a whole section, if it is there. */
  drop(path: ConfigPath): this {
    if (this.contains(path)) this.#tree.root = withoutSetting(this.#tree.root, this.#keysOf(path));
    return this;
  }

  /** Takes in other settings. Sections merge at every depth; other values, and lists, are replaced. */
  merge(other: ConfigObj | Settings): this {
    const changes = other instanceof ConfigObj ? other.configs : frozenCopy(other, this.#prefix);
    if (!isSection(changes)) {
      throw new FeatureloomError('INVALID_OPTION', `${quote(changes)} is not a set of settings`, {
        fix: 'Give a plain object or a ConfigObj. Read exported text with ConfigObj.import(…).',
      });
    }
    this.#set(this.#prefix, mergeSettings(this.configs, changes));
    return this;
  }

  /** A copy that changes on its own. */
  clone(): ConfigObj {
    return new ConfigObj(this);
  }

  /**
   * The settings as versioned JSON text. Dates, bigints, NaN, infinities, maps and sets come back
   * as they were; a value that cannot, such as a function, is an error that names its path.
   */
  export(): string {
    return writeDocument(this.configs);
  }

  /** Writes `toString()` to the console. */
  print(): void {
    console.log(this.toString());
  }

  /** The settings as an indented outline, for people to read. */
  toString(): string {
    return printSettings(this.configs);
  }

  toJSON(): Settings {
    return this.configs;
  }

  #keysOf(path: ConfigPath): readonly string[] {
    return [...this.#prefix, ...toKeys(path)];
  }

  #set(keys: readonly string[], value: unknown): void {
    const { root } = this.#tree;
    const parent = descend(root, keys.slice(0, -1));
    if (!isSection(parent.value)) {
      throw notASection(keys.slice(0, parent.depth), 'Drop it before adding settings under it.');
    }
    this.#tree.root = keys.length === 0 ? (value as Settings) : withSetting(root, keys, value);
  }
}

function notASection(keys: readonly string[], fix: string): FeatureloomError {
  const problem = `The setting ${quotePath(keys)} is a value, not a section`;
  return new FeatureloomError('INVALID_OPTION', problem, { fix });
}
