import { alias, joinText, sameColumns } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { plus } from '../expression/calendar.js';
import type { Statement } from '../statement.js';

export interface NearbyJoin {
  readonly queries: { readonly name: string; readonly time: Sql };
  readonly rows: { readonly name: string; readonly time: Sql };
  /** Columns of both tables, and the only ones that they have in common. */
  readonly keys: readonly Sql[];
  /** How far before and after a query's time its rows may lie. */
  readonly back: number;
  readonly ahead: number;
  readonly conditions: readonly Sql[];
}

/**
 * Joins queries to the rows of their key near their time. A database would try every row of the
 * key, so time is cut into periods as long as the reach, and a query tries only two of them.
 */
export function joinNearby(
  statement: Statement,
  join: NearbyJoin,
): { from: string; ownKeys: Sql[] } {
  const { keys, back, ahead, conditions } = join;
  const { list, quotient } = statement.dialect;
  const periodOf = (time: Sql): Sql => quotient(time, `${BigInt(back + ahead + 1)}`);
  const withPeriod = (from: string, period: Sql): string =>
    statement.add('periods', { columns: ['*', alias(period, '_period')], from });
  let [queries, rows] = [join.queries.name, join.rows.name];
  const on: Sql[] = [];
  if (Number.isFinite(back)) {
    const first = periodOf(plus(join.queries.time, -back));
    queries = withPeriod(queries, list.unnest(list.of([first, `${first} + 1`])));
    rows = withPeriod(rows, periodOf(join.rows.time));
    on.push(`${queries}._period = ${rows}._period`);
  }
  return {
    from: joinText(queries, 'INNER', rows, [
      ...sameColumns(queries, rows, keys),
      ...on,
      ...conditions,
    ]),
    ownKeys: keys.map((key) => `${queries}.${key}`),
  };
}
