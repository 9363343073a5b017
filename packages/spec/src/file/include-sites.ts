// The three places where a spec may include a file: at its top, as a step, and among definitions.

import { FeatureloomError, type OptionPath } from '@featureloom/core/internal';
import { isRecord } from './plain-data.js';

export const INCLUDE = 'include';

/** The options of steps that map names to definitions. */
export const DEFINITION_MAPS = ['features', 'labels'];

/** A definition is a map, so a feature may still be named `include`. */
export function isIncludeEntry(name: string, value: unknown): boolean {
  return name === INCLUDE && !isRecord(value);
}

/** The path of the first `include` that has not been put in. The spec may be of any shape. */
export function findInclude(spec: unknown): OptionPath | undefined {
  if (!isRecord(spec)) return undefined;
  if (spec[INCLUDE] !== undefined) return [INCLUDE];
  const tables = entriesOf(spec.tables).flatMap(([name, table]) =>
    inSteps(table, ['tables', name]),
  );
  return [...tables, ...inSteps(spec, [])].at(0);
}

function inSteps(owner: unknown, path: OptionPath): OptionPath[] {
  if (!isRecord(owner) || !Array.isArray(owner.steps)) return [];
  return owner.steps.flatMap((step, index) =>
    entriesOf(step).flatMap(([name, options]): OptionPath[] => {
      const own = [...path, 'steps', index, name];
      if (name === INCLUDE) return [own];
      const hasInclude = ([key, map]: [string, unknown]): boolean =>
        DEFINITION_MAPS.includes(key) && entriesOf(map).some((entry) => isIncludeEntry(...entry));
      return entriesOf(options)
        .filter(hasInclude)
        .map(([key]) => [...own, key, INCLUDE]);
    }),
  );
}

function entriesOf(value: unknown): [string, unknown][] {
  return isRecord(value) ? Object.entries(value) : [];
}

/** Refuses a spec whose included files have not been put in. */
export function checkIncluded(spec: unknown): void {
  const path = findInclude(spec);
  if (!path) return;
  throw new FeatureloomError('INVALID_SPEC', 'No other file can be included here', {
    path,
    fix: 'Write "include" in the spec file, and read that with loadSpec(), or with parseSpec() and "files". Packing a spec puts its files in.',
  });
}
