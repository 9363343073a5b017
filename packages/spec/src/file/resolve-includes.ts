// Puts included files into a spec, as if they were written there. What follows, from overrides to the
// hash and an artifact, sees one spec, and only errors still know which file said what.

import { FeatureloomError, quote, type OptionPath } from '@featureloom/core/internal';
import { DEFINITION_MAPS, INCLUDE, findInclude, isIncludeEntry } from './include-sites.js';
import {
  IncludedFiles,
  atSite,
  below,
  positionAt,
  type Site,
  type SpecFile,
} from './included-files.js';
import { checkSpecLimit } from './limits.js';
import { IncludedValues } from './included-values.js';
import { originOf, withOrigin, type Position } from './origin.js';
import { besideFile, mapPaths } from './paths.js';
import { isRecord } from './plain-data.js';
import type { Spec, StepSpec, TableSpec } from './spec.js';
import { checkOutline } from './validate-spec.js';

/** The spec with all that it includes. `readText` gets paths relative to the spec. */
export function resolveIncludes(spec: Spec, readText: (path: string) => string): Spec {
  if (!findInclude(spec)) return spec;
  const origin = originOf(spec) ?? { lineOf: () => undefined };
  const path = (origin.file ?? '').replace(/^.*[\\/]/, '');
  const root = { path, content: { ...spec }, origin };
  const files = new IncludedFiles(root, readText);
  const merger = new Merger(files, root);
  return withOrigin(merger.spec, {
    ...origin,
    included: [...files.paths],
    positionOf: merger.positionOf,
  });
}

class Merger {
  readonly spec: Spec;
  readonly #sites = new WeakMap<object, Site>();
  /** From a file without steps, which binds no other to it. */
  #defaultInput: string | undefined;
  readonly #tables = new IncludedValues<TableSpec>((name) => [
    `The table ${quote(name)} has two definitions`,
    'Rename one. To read a shared table from another place, give --table.',
  ]);
  /** What all files have to agree on, since their steps would mean something else without it. */
  readonly #settings = new IncludedValues<string>((name) => [
    `${quote(name)} has two values`,
    'Give the same in both, or remove one.',
  ]);

  constructor(
    private readonly files: IncludedFiles,
    private readonly root: SpecFile,
  ) {
    const steps = this.#addFile(root, true, new Set());
    const own = Object.entries(checkOutline(root.content)).filter(([key]) => key !== INCLUDE);
    const tables = this.#tables.toRecord();
    this.spec = {
      ...Object.fromEntries(own),
      ...(this.#defaultInput !== undefined && { input: this.#defaultInput }),
      ...this.#settings.toRecord(),
      ...(Object.keys(tables).length > 0 && { tables }),
      steps,
    };
  }

  /** Follows a path through the whole, and goes by the last value on it whose site is known. */
  readonly positionOf = (path: OptionPath): Position => {
    let site = this.#settings.siteOf(String(path[0])) ?? { file: this.root, path };
    let value: unknown = this.spec;
    for (const [depth, key] of path.entries()) {
      value = (value as Record<string, unknown> | undefined)?.[key];
      const own = isRecord(value) && this.#sites.get(value);
      if (own) site = below(own, ...path.slice(depth + 1));
    }
    return positionAt(site);
  };

  /**
   * Takes a file's tables, and gives its steps. `isBase` is true where they are the spec's first.
   * `begun` are the files that this list of steps has got from the top of another, which come once.
   */
  #addFile(file: SpecFile, isBase: boolean, begun: Set<string>): StepSpec[] {
    const top = { file, path: [] };
    const spec = atSite(top, () => checkOutline(file.content));
    const bases =
      spec.include === undefined ? [] : this.files.open(spec.include, below(top, INCLUDE));
    const earlier = bases.flatMap((base) =>
      begun.has(base.path) ? [] : this.#addFile(base, isBase, begun.add(base.path)),
    );
    if (spec.timeZone !== undefined)
      this.#settings.add('timeZone', spec.timeZone, below(top, 'timeZone'));
    if (isBase) this.#addInput(spec, file);
    for (const [name, table] of Object.entries(spec.tables ?? {})) {
      const site = below(top, 'tables', name);
      this.#tables.add(name, this.#table(table, site), site);
    }
    return [...earlier, ...this.#steps(spec.steps ?? [], below(top, 'steps'), begun)];
  }

  /** Steps that are written for one table must not be applied to another. */
  #addInput({ input, tables = {}, steps = [] }: Spec, file: SpecFile): void {
    const site = { file, path: ['input'] };
    const names = Object.keys(tables);
    if (file !== this.root && steps.length === 0) this.#defaultInput = input ?? this.#defaultInput;
    else if (input !== undefined) this.#settings.add('input', input, site);
    else if (
      file !== this.root &&
      this.#tables.size === 0 &&
      names.length === 1 &&
      !joins(steps, names[0])
    ) {
      this.#settings.add('input', names[0], site);
    }
  }

  #table(written: string | TableSpec, site: Site): TableSpec {
    const table = typeof written === 'string' ? { path: written } : written;
    const { path, badRows, steps } = table;
    return this.#note(site, {
      ...table,
      ...(path !== undefined && { path: mapPaths(path, (own) => this.#moved(own, site)) }),
      ...(badRows !== undefined && { badRows: this.#moved(badRows, site) }),
      ...(steps && { steps: this.#steps(steps, below(site, 'steps'), new Set()) }),
    });
  }

  #steps(written: readonly StepSpec[], site: Site, begun: Set<string>): StepSpec[] {
    const steps = written.flatMap((step, index): StepSpec[] => {
      const own = below(site, index);
      if (!(INCLUDE in step)) return [this.#step(step, own)];
      atSite(own, () => checkAlone(step));
      return this.files
        .open(step[INCLUDE], below(own, INCLUDE))
        .flatMap((file) => this.#addFile(file, false, begun));
    });
    atSite(site, () => checkSpecLimit('steps', steps.length));
    return steps;
  }

  #step(step: StepSpec, site: Site): StepSpec {
    const entries = Object.entries(step).map(([name, options]) => {
      if (!isRecord(options)) return [name, options] as const;
      const changed = Object.entries(options).map(([key, value]) => {
        if (name === 'categorize' && key === 'xml' && typeof value === 'string')
          return [key, this.#moved(value, site)] as const;
        const isMap = DEFINITION_MAPS.includes(key) && isRecord(value);
        return [key, isMap ? this.#definitions(value, below(site, name, key)) : value] as const;
      });
      return [name, Object.fromEntries(changed)] as const;
    });
    return this.#note(site, Object.fromEntries(entries));
  }

  #definitions(
    written: Readonly<Record<string, unknown>>,
    site: Site,
    all = new IncludedValues<unknown>((name) => [
      `${quote(name)} has two definitions`,
      'Rename one.',
    ]),
  ): Record<string, unknown> {
    for (const [name, value] of Object.entries(written)) {
      const own = below(site, name);
      if (!isIncludeEntry(name, value))
        all.add(name, isRecord(value) ? this.#note(own, { ...value }) : value, own);
      else
        for (const file of this.files.open(value, own))
          this.#definitions(
            atSite(own, () => definitionsOf(file)),
            { file, path: [] },
            all,
          );
    }
    return all.toRecord();
  }

  #moved(path: string, { file }: Site): string {
    return file === this.root ? path : besideFile(file.path, path);
  }

  #note<Value extends object>(site: Site, value: Value): Value {
    this.#sites.set(value, site);
    return value;
  }
}

/** Whether steps join a table. It is then a lookup, and not their input. */
function joins(steps: readonly StepSpec[], table: string): boolean {
  return JSON.stringify(steps).includes(`"table":${JSON.stringify(table)}`);
}

function checkAlone(step: StepSpec): void {
  const other = Object.keys(step).find((key) => key !== INCLUDE);
  if (other === undefined) return;
  throw new FeatureloomError('INVALID_SPEC', `Both "include" and ${quote(other)} are in one step`, {
    path: [other],
    fix: `Put "- " before ${quote(other)} to make it a step of its own.`,
  });
}

function definitionsOf({ path, content }: SpecFile): SpecFile['content'] {
  const [name] =
    Object.entries(content).find(([key, value]) => key !== INCLUDE && !isRecord(value)) ?? [];
  if (name === undefined) return content;
  throw new FeatureloomError('INVALID_SPEC', `${quote(name)} of ${quote(path)} is no definition`, {
    fix: 'A file that is included here holds only lines such as "spend: { agg: sum, of: amount }".',
  });
}
