import {
  FeatureloomError,
  quote,
  suggest,
  toList,
  type OptionPath,
} from '@featureloom/core/internal';
import type { ValidSpec, ValidStep } from './validate-spec.js';

/** A place in the spec that names a table. */
export interface TableReference {
  readonly name: string;
  readonly path: OptionPath;
}

export function tablesNamedBy(steps: readonly ValidStep[]): TableReference[] {
  return steps.flatMap(({ options, context }) => {
    const step = context.path.at(-1) as string;
    if (step === 'union')
      return toList(options as string[]).map((name, index) => ({
        name,
        path: [...context.path, index],
      }));
    const { table, events, cutoffs } = options as Record<string, unknown>;
    const names: [unknown, ...string[]][] = [
      [table, 'table'],
      [events, 'events'],
      [(cutoffs as { table?: unknown } | undefined)?.table, 'cutoffs', 'table'],
    ];
    // The keys of these are the user's columns, not options.
    if (['derive', 'rename', 'sort'].includes(step)) return [];
    return names.flatMap(([name, ...path]) =>
      typeof name === 'string' ? [{ name, path: [...context.path, ...path] }] : [],
    );
  });
}

/** The tables that the result depends on, or that `roots` do, each after those that it needs. */
export function tablesInOrder(
  spec: ValidSpec,
  roots = [{ name: spec.input, path: ['input'] }, ...tablesNamedBy(spec.steps)],
): string[] {
  const ordered = new Set<string>();
  const visit = ({ name, path }: TableReference, trail: readonly string[]): void => {
    if (ordered.has(name)) return;
    const table = spec.tables.get(name);
    if (!table) {
      const fix = suggest(name, [...spec.tables.keys()]);
      throw new FeatureloomError('UNKNOWN_TABLE', `Unknown table ${quote(name)}`, { path, fix });
    }
    if (trail.includes(name)) {
      const cycle = [...trail.slice(trail.indexOf(name)), name].map(quote).join(' → ');
      const fix = 'Let one of them start from a file.';
      throw new FeatureloomError('CYCLE', `Tables depend on each other: ${cycle}`, { path, fix });
    }
    const { input } = table.options;
    const inputs = input === undefined ? [] : [{ name: input, path: ['tables', name, 'input'] }];
    for (const needed of [...inputs, ...tablesNamedBy(table.steps)]) {
      visit(needed, [...trail, name]);
    }
    ordered.add(name);
  };
  for (const root of roots) visit(root, []);
  return [...ordered];
}

/** The tables that the result depends on, but not those made from others. */
export function tablesRead(spec: ValidSpec): string[] {
  return tablesInOrder(spec).filter((name) => spec.tables.get(name)!.options.input === undefined);
}
