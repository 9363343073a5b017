import { FeatureloomError } from './errors.js';

/** Sizes past which input is refused at once. Each is far above real use. */
export const LIMITS = {
  addedRows: { most: 100_000, of: 'rows in one add' },
  askedRows: { most: 10_000, of: 'rows in one get' },
  dateFormat: { most: 1000, of: 'characters in a date format' },
  expressionDepth: { most: 400, of: 'levels of nesting in an expression' },
  expressionSize: { most: 1_000_000, of: 'terms in an expression' },
  features: { most: 100_000, of: 'features' },
  foundCategories: { most: 10_000, of: 'categories found in one column' },
  snapshots: { most: 10_000, of: 'snapshots' },
} as const;

export function checkLimit(limit: keyof typeof LIMITS, amount: number, fix: string): void {
  const { most, of } = LIMITS[limit];
  if (amount <= most) return;
  const problem = `The limit of ${most.toLocaleString('en-US')} ${of} is exceeded`;
  throw new FeatureloomError('LIMIT_EXCEEDED', problem, { fix });
}
