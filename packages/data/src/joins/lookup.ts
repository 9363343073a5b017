import type { JoinType, JoinerOptions } from '@featureloom/core/internal';

/** A joiner, as the code that joins sees it. */
export interface Lookup {
  /** A table, or a core or source. */
  readonly table: object;
  readonly options: JoinerOptions & { readonly how: JoinType };
}

/** Leaves out each joiner with the table and the options of an earlier one. */
export function distinctJoiners(joiners: Iterable<Lookup>): Lookup[] {
  const kept: Lookup[] = [];
  for (const joiner of new Set(joiners)) {
    if (!kept.some((other) => isSameJoin(joiner, other))) kept.push(joiner);
  }
  return kept;
}

export function isSameJoin(left: Lookup, right: Lookup): boolean {
  const describe = ({ options: { on, how, many = false, prefix = '', asOf } }: Lookup): string =>
    JSON.stringify([on, how, many, prefix, asOf]);
  return left === right || (left.table === right.table && describe(left) === describe(right));
}

/** A semi or anti join supplies no column: it is there to narrow the table. */
export function onlyFilters({ options }: Lookup): boolean {
  return options.how === 'semi' || options.how === 'anti';
}
