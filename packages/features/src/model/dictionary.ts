import { FeatureloomError, quote } from '@featureloom/core/internal';

type Merged<Parts extends readonly object[]> = Parts extends readonly [
  infer First,
  ...infer Rest extends readonly object[],
]
  ? First & Merged<Rest>
  : unknown;

/**
 * A read-only record of features, filters or anything else, made of others. Editors complete its
 * keys. A key that two parts give different values is an error.
 *
 * @example
 * const filters = dictionary({ validSales: col('net_paid').gt(0) });
 * const sales = dictionary(filters, {
 *   totalSales: new Feature({ name: 'total_sales', agg: 'sum', of: 'net_paid', where: filters.validSales }),
 * });
 */
export function dictionary<Parts extends readonly object[]>(
  ...parts: Parts
): { readonly [Key in keyof Merged<Parts>]: Merged<Parts>[Key] } {
  const entries = new Map<string, unknown>();
  for (const [key, value] of parts.flatMap((part): [string, unknown][] => Object.entries(part))) {
    if (entries.has(key) && entries.get(key) !== value) {
      throw new FeatureloomError('DUPLICATE_NAME', `Two dictionaries define ${quote(key)}`, {
        fix: 'Rename one. To replace an entry, spread the dictionary: { ...common, key: value }.',
      });
    }
    entries.set(key, value);
  }
  return Object.freeze(Object.fromEntries(entries)) as Merged<Parts> & object;
}
