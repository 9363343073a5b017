import type { StepKind, StepKinds } from './step.js';

interface StepModule {
  readonly names: readonly string[];
  readonly load: () => Promise<{ steps: StepKinds }>;
}

/** A run loads only the modules whose steps its spec has. */
const MODULES: readonly StepModule[] = [
  {
    names: [
      'filter',
      'derive',
      'select',
      'drop',
      'rename',
      'join',
      'sort',
      'limit',
      'distinct',
      'union',
    ],
    load: () => import('./rows.js'),
  },
  { names: ['aggregate', 'resample'], load: () => import('./aggregate.js') },
  { names: ['milestones'], load: () => import('./milestones.js') },
  {
    names: ['group', 'window', 'sessions', 'transform', 'impute', 'outliers', 'categorize'],
    load: () => import('./transforms.js'),
  },
  { names: ['autocorrelation', 'decompose'], load: () => import('./series.js') },
  { names: ['prune'], load: () => import('./prune.js') },
];

export function stepNames(): string[] {
  return MODULES.flatMap(({ names }) => names);
}

/** The steps of these names, and the others of their modules. */
export async function loadSteps(wanted: readonly string[]): Promise<ReadonlyMap<string, StepKind>> {
  const needed = MODULES.filter(({ names }) => names.some((name) => wanted.includes(name)));
  const modules = await Promise.all(needed.map(({ load }) => load()));
  return new Map(modules.flatMap(({ steps }) => Object.entries(steps)));
}
