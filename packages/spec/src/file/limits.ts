import { FeatureloomError } from '@featureloom/core/internal';

/** Sizes past which a spec is refused at once. Each is far above real use. */
export const SPEC_LIMITS = {
  bytes: { most: 5_000_000, of: 'bytes in a spec' },
  depth: { most: 64, of: 'levels of nesting in a spec' },
  values: { most: 2_000_000, of: 'values in a spec, with its aliases expanded,' },
  characters: { most: 50_000_000, of: 'characters in a spec, with its aliases expanded,' },
  aliases: { most: 100_000, of: 'YAML aliases' },
  includes: { most: 1000, of: 'includes in a spec' },
  steps: { most: 500, of: 'steps in a spec' },
} as const;

export function checkSpecLimit(limit: keyof typeof SPEC_LIMITS, amount: number): void {
  const { most, of } = SPEC_LIMITS[limit];
  if (amount <= most) return;
  const problem = `The limit of ${most.toLocaleString('en-US')} ${of} is exceeded`;
  throw new FeatureloomError('LIMIT_EXCEEDED', problem, {
    fix: 'Let windows and categories multiply the features, or split the spec.',
  });
}
