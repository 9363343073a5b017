import {
  FeatureloomError,
  JOIN_TYPES,
  checkChoice,
  checkOptionNames,
  quote,
} from '@featureloom/core/internal';
import type { Expression, JoinOptions, JoinType } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine/internal';
import type { Dataset } from '../dataset.js';
import { isTable } from '../table-reader.js';

export interface JoinerOptions extends Omit<JoinOptions, 'on'> {
  /**
   * A column's name, a list, `{ left: right }`, or a condition: equal columns joined by `and`. A part
   * of the condition that reads only the joined table narrows that table.
   */
  readonly on?: JoinOptions['on'] | Expression<'boolean'>;
}

/**
 * How a lookup joins to a core. Attach it to the core or to a feature: it runs once, and only when
 * a selected feature needs it. Null keys match nothing, and the default `left` join keeps their rows.
 *
 * @example
 * const stores = new Joiner(data.getSource('store'), { on: { ss_store_sk: 's_store_sk' } });
 * data.addCore('store_sales', sales, { joiners: [stores] });
 */
export class Joiner {
  readonly options: JoinerOptions & { readonly how: JoinType };

  constructor(
    readonly table: TableInput | Dataset,
    options: JoinerOptions,
  ) {
    if (!isTable(table) && typeof (table as Dataset | undefined)?.load !== 'function') {
      throw new FeatureloomError('INVALID_DATA', `A joiner cannot join ${quote(table)}`, {
        fix: 'Give an Arquero or Arrow table, or what getSource gives.',
      });
    }
    checkOptionNames(options ?? {}, ['on', 'how', 'many', 'prefix', 'asOf']);
    if (options?.on === undefined && options?.asOf === undefined) {
      throw new FeatureloomError('INVALID_OPTION', 'The joiner has no condition', {
        fix: 'Name the key columns with "on".',
      });
    }
    const how = checkChoice('join', options.how ?? 'left', JOIN_TYPES);
    this.options = Object.freeze({ ...options, how });
  }
}

export function checkJoiners(joiners: readonly Joiner[]): readonly Joiner[] {
  const given: unknown = joiners;
  if (Array.isArray(given) && given.every((joiner) => joiner instanceof Joiner)) {
    return Object.freeze([...joiners]);
  }
  throw new FeatureloomError('INVALID_OPTION', '"joiners" is not a list of joiners', {
    fix: 'Write joiners: [new Joiner(table, { on })].',
  });
}

/** Leaves out each joiner with the table and the options of an earlier one. */
export function distinctJoiners(joiners: Iterable<Joiner>): Joiner[] {
  const kept: Joiner[] = [];
  for (const joiner of new Set(joiners)) {
    if (!kept.some((other) => isSameJoin(joiner, other))) kept.push(joiner);
  }
  return kept;
}

export function isSameJoin(left: Joiner, right: Joiner): boolean {
  const describe = ({ options: { on, how, many = false, prefix = '', asOf } }: Joiner): string =>
    JSON.stringify([on, how, many, prefix, asOf]);
  return left === right || (left.table === right.table && describe(left) === describe(right));
}

/** A semi or anti join supplies no column: it is there to narrow the table. */
export function onlyFilters({ options }: Joiner): boolean {
  return options.how === 'semi' || options.how === 'anti';
}
