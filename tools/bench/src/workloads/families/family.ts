// What the families of aggregates share: two windows that end at one snapshot, by entity.
import type { DataFrame, Expr, LazyDataFrame } from 'nodejs-polars';
import { LAST_DAY } from '../../data/tables.js';
import type { Polars } from '../workload.js';

export const MICROS_PER_DAY = 86_400e6;
export const WINDOW_DAYS = [90, 365];
const WIDEST_DAYS = Math.max(...WINDOW_DAYS);
const CUTOFF_MICROS = Date.parse(LAST_DAY) * 1000 + MICROS_PER_DAY;

/**
 * Aggregates that are computed alike, in the words of each tool. No entity has two events at one
 * time, so the peers order by time alone and are spared the rule for ties.
 */
export interface Family {
  /** As in a spec. */
  readonly features: Readonly<Record<string, object>>;
  /** The features that are 0, not null, over no rows. */
  readonly zeros: readonly string[];
  /** A row for each entity of the view `recent`, which is as `recentRows` gives it. */
  readonly sql: string;
  /** From the rows of `recentRows`, a way to the features of one window, by entity. */
  readonly polars: (polars: Polars, recent: LazyDataFrame) => (days: number) => LazyDataFrame;
}

/** Gives an aggregate only the rows of one window. DuckDB runs CASE faster than FILTER. */
export type Within = (value: string) => string;

export function featureName(name: string, days: number): string {
  return `${name}_${days}d`;
}

/** The SQL columns of all windows. */
export function sqlColumns(
  valuesOf: (within: Within, days: number) => Record<string, string>,
): string {
  const columns = WINDOW_DAYS.flatMap((days) => {
    const within: Within = (value) =>
      days === WIDEST_DAYS ? value : `CASE WHEN age <= ${days * MICROS_PER_DAY} THEN ${value} END`;
    const values = Object.entries(valuesOf(within, days));
    return values.map(([name, value]) => `${value} AS ${featureName(name, days)}`);
  });
  return columns.join(', ');
}

export function familySql({ features, zeros, sql }: Family): string {
  const columns = sqlColumns((_within, days) =>
    Object.fromEntries(
      Object.keys(features).map((name) => {
        const column = featureName(name, days);
        return [name, zeros.includes(name) ? `coalesce(${column}, 0)` : column];
      }),
    ),
  );
  return `WITH visible AS NOT MATERIALIZED (
      SELECT *, ${CUTOFF_MICROS} - epoch_us(time) AS age FROM events
      WHERE time < make_timestamp(${CUTOFF_MICROS})),
    recent AS NOT MATERIALIZED (
      FROM visible WHERE time >= make_timestamp(${CUTOFF_MICROS - WIDEST_DAYS * MICROS_PER_DAY}))
    SELECT entity, ${columns}
    FROM (SELECT DISTINCT entity FROM visible) LEFT JOIN (${sql}) USING (entity)`;
}

export function named(columns: Readonly<Record<string, Expr>>): Expr[] {
  return Object.entries(columns).map(([name, value]) => value.alias(name));
}

export function windowRows(polars: Polars, recent: LazyDataFrame, days: number): LazyDataFrame {
  if (days === WIDEST_DAYS) return recent;
  return recent.filter(polars.col('age').ltEq(days * MICROS_PER_DAY));
}

/** The events of the widest window, with their `age` at the cutoff in microseconds. */
function recentRows(polars: Polars, visible: LazyDataFrame): LazyDataFrame {
  const earliest = new Date((CUTOFF_MICROS - WIDEST_DAYS * MICROS_PER_DAY) / 1000);
  const time = polars.col('time');
  const age = polars.lit(CUTOFF_MICROS).cast(polars.Int64).sub(time.cast(polars.Int64));
  return visible.filter(time.gtEq(polars.lit(earliest))).withColumns(age.alias('age'));
}

export function familyPolars(family: Family, polars: Polars, events: DataFrame): DataFrame {
  const cutoff = polars.lit(new Date(CUTOFF_MICROS / 1000));
  const visible = events.lazy().filter(polars.col('time').lt(cutoff));
  const featuresOver = family.polars(polars, recentRows(polars, visible));
  const names = Object.keys(family.features);
  let result: LazyDataFrame = visible.select('entity').unique();
  for (const days of WINDOW_DAYS) {
    const columns = names.map((name) => polars.col(name).alias(featureName(name, days)));
    const zeros = family.zeros.map((name) => polars.col(featureName(name, days)).fillNull(0));
    result = result
      .join(featuresOver(days).select('entity', ...columns), { on: 'entity', how: 'left' })
      .withColumns(...zeros);
  }
  return result.collectSync();
}
