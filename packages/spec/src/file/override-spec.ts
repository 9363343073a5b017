import {
  FeatureloomError,
  checkDay,
  checkOptionNames,
  quote,
  suggest,
  within,
} from '@featureloom/core/internal';
import type { OptionPath } from '@featureloom/core/internal';
import { checkIncluded } from './include-sites.js';
import { atSpecLine, originOf, withOrigin } from './origin.js';
import { isRecord, toPlainData } from './plain-data.js';
import type { Spec } from './spec.js';
import { checkOutline } from './validate-spec.js';

export interface SpecOverrides {
  /** Any value, by its dotted path: `steps.1.aggregate.windows`. Null removes it. */
  readonly set?: Readonly<Record<string, unknown>>;
  /** New paths, or catalog names, by table name. The tables' other options stay. */
  readonly tables?: Readonly<Record<string, string | readonly string[]>>;
  /** Features see events up to the end of this day, `YYYY-MM-DD`. */
  readonly snapshot?: string;
}

type Options = Record<string, unknown>;

/**
 * A copy of a spec with some values replaced. Fitted state stays valid when only `tables` and
 * `snapshot` are.
 *
 * @example
 * const tonight = overrideSpec(spec, { snapshot: '2024-06-30', tables: { sales: 'june.csv' } });
 */
export function overrideSpec(spec: Spec, overrides: SpecOverrides): Spec {
  checkOptionNames(overrides, ['set', 'tables', 'snapshot']);
  const { set = {}, tables = {}, snapshot } = overrides;
  const origin = originOf(spec);
  const changes = [...(origin?.overrides ?? [])];
  const copy = toPlainData(spec) as Options;
  const changed = (): Spec =>
    withOrigin(copy, { lineOf: () => undefined, ...origin, overrides: changes });
  for (const [key, value] of Object.entries(set)) {
    const path = within({ place: quote(key) }, () => setValue(copy, key, value));
    changes.push({ path, by: `the override of ${key}` });
  }
  try {
    checkOutline(copy);
    // These two would miss what other files hold.
    if (snapshot !== undefined || Object.keys(tables).length > 0) checkIncluded(copy);
  } catch (error) {
    throw atSpecLine(error, changed());
  }
  for (const [name, path] of Object.entries(tables)) {
    replaceTable(copy, name, path);
    changes.push({ path: ['tables', name, 'path'], by: 'the override of its path' });
  }
  if (snapshot !== undefined) setSnapshot(copy, snapshot);
  return changed();
}

function invalid(problem: string, fix: string): FeatureloomError {
  return new FeatureloomError('INVALID_OPTION', problem, { fix });
}

function own(parent: object, key: string | number): unknown {
  return Object.hasOwn(parent, key) ? (parent as Options)[key] : undefined;
}

function assign(parent: object, key: string | number, value: unknown): void {
  const descriptor = { value, enumerable: true, writable: true, configurable: true };
  Object.defineProperty(parent, key, descriptor);
}

function setValue(spec: Options, dotted: string, value: unknown): OptionPath {
  const keys = dotted.replace(/\[(\d+)\]/g, '.$1').split('.');
  const path: (string | number)[] = [];
  let parent: object = spec;
  while (true) {
    const key = Array.isArray(parent) ? nextPosition(parent, keys) : keys.shift()!;
    path.push(key);
    if (keys.length === 0) {
      if (value !== null) assign(parent, key, toPlainData(value));
      else if (Array.isArray(parent)) parent.splice(Number(key), 1);
      else delete (parent as Options)[key];
      return path;
    }
    const child = longForm(own(parent, key) ?? {}, path);
    assign(parent, key, child);
    parent = child;
  }
}

/** A list's item goes by its position from 0. A step also goes by its name, if it is the only one. */
function nextPosition(list: readonly unknown[], keys: string[]): number {
  const [key] = keys;
  if (/^\d+$/.test(key) && Number(key) <= list.length) return Number(keys.shift());
  const named = list.flatMap((item, index) => (isRecord(item) && own(item, key) ? [index] : []));
  if (named.length === 1) return named[0];
  throw invalid(
    `${quote(key)} names ${named.length} items of a list of ${list.length}`,
    'Give the position of one, counted from 0.',
  );
}

/** Writes out a shorthand such as `output: out.csv`, so that an option can be added to it. */
function longForm(value: unknown, path: OptionPath): object {
  if (typeof value === 'object') return value!;
  const place = path[0] === 'tables' && path.length === 2 ? 'table' : path.join('.');
  if (place === 'engine') return { name: value };
  if (place === 'output' || place === 'table') return { path: value };
  throw invalid(`${quote(path.join('.'))} is a single value`, 'Set it as a whole.');
}

function replaceTable(spec: Options, name: string, path: string | readonly string[]): void {
  const tables = (spec.tables ?? {}) as Options;
  const table = own(tables, name);
  if (table === undefined && !JSON.stringify([spec.input, spec.steps]).includes(quote(name))) {
    const fix = suggest(name, Object.keys(tables));
    throw new FeatureloomError('UNKNOWN_TABLE', `The spec has no table ${quote(name)}`, { fix });
  }
  const options: Options = isRecord(table) ? table : {};
  if ('input' in options) {
    throw invalid(
      `The table ${quote(name)} is no file`,
      `Replace ${quote(options.input)} instead.`,
    );
  }
  // A catalog name has no slash, and a path that the command has resolved always has one.
  const isCatalogName = 'table' in options && typeof path === 'string' && !/[\\/]/.test(path);
  delete options.table;
  assign(tables, name, { ...options, [isCatalogName ? 'table' : 'path']: path });
  spec.tables = tables;
}

/** The keys by which a step fixes its day. Fitted state does not depend on them. */
export const SNAPSHOT_KEYS = ['snapshot', 'snapshots', 'trainingSnapshots', 'baseDate'];
export const SNAPSHOT_STEPS = ['aggregate', 'milestones'];

function setSnapshot(spec: Spec, day: string): void {
  within({ place: 'the snapshot' }, () => checkDay(day));
  const tables = Object.values(spec.tables ?? {}).filter((table) => typeof table !== 'string');
  const steps = [spec, ...tables]
    .flatMap((owner) => owner.steps ?? [])
    .flatMap((step) => SNAPSHOT_STEPS.map((name) => step[name]))
    .filter(isRecord);
  const dated = steps.filter((options) => SNAPSHOT_KEYS.some((key) => key in options));
  const open = steps.filter(
    (options) => options.time && !options.cutoffs && !options.baseDateColumn,
  );
  if (dated.length + open.length === 0) {
    throw invalid(
      'No step of this spec takes a snapshot',
      'It applies to aggregate and milestones steps that have "time" and no table of cutoffs.',
    );
  }
  for (const options of dated.length > 0 ? dated : open) {
    delete options.baseDate;
    const { snapshots = [] } = options;
    const isLast = Object.values(spec.steps?.at(-1) ?? {}).includes(options);
    const hasOthers = !Array.isArray(snapshots) || snapshots.length > 1;
    if (hasOthers && !isLast) options.trainingSnapshots ??= snapshots;
    // A list keeps the `snapshot` column, so that the columns stay those of training.
    if ('snapshots' in options) options.snapshots = [day];
    else options.snapshot = day;
  }
}
