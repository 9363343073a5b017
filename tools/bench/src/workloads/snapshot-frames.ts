// The snapshot in the two data frame libraries.
import type { ColumnTable } from 'arquero';
import type { DataFrame, LazyDataFrame } from 'nodejs-polars';
import { isZeroOverNothing, polarsAggregate, polarsValues } from './measures.js';
import { daysBeforeCutoff, featuresOf } from './snapshot-shape.js';
import type { SnapshotFeature, SnapshotShape } from './snapshot-shape.js';
import type { Polars } from './workload.js';

/** For each category, a plain grouping of each window's rows, and joins to put them side by side. */
export function polarsSnapshot(
  shape: SnapshotShape,
  polars: Polars,
  tables: Record<string, DataFrame>,
): DataFrame {
  const { join, category, measures, windowDays } = shape;
  const keys = [...shape.keys];
  const since = (rows: LazyDataFrame, days: number): LazyDataFrame =>
    rows.filter(polars.col('time').gtEq(polars.lit(daysBeforeCutoff(shape, days))));
  let visible = tables.events.lazy();
  if (join) visible = visible.join(tables[join.table].lazy(), { on: join.on, how: 'left' });
  visible = visible.filter(polars.col('time').lt(polars.lit(daysBeforeCutoff(shape, 0))));
  const values = measures.map((measure) => polarsValues(polars, measure));
  const recent = since(visible, Math.max(...windowDays))
    .select(...keys, 'time', category, ...values)
    .collectSync();
  const everyKey = visible.select(...keys).unique();
  const keyRows = everyKey.collectSync();
  const columns = keyRows.getColumns();
  for (const value of [undefined, ...shape.categories]) {
    const rows = value ? recent.filter(polars.col(category).eq(polars.lit(value))) : recent;
    const features = featuresOf(shape, value);
    let part = keyRows.lazy();
    for (const days of windowDays) {
      const aggregates = features
        .filter((feature) => feature.days === days)
        .map(({ name, measure }) => polarsAggregate(polars, measure).alias(name));
      const grouped = since(rows.lazy(), days).groupBy(keys);
      part = part.join(grouped.agg(...aggregates), { on: keys, how: 'left' });
    }
    const filled = features.map(({ name, measure }) =>
      isZeroOverNothing(measure) ? polars.col(name).fillNull(0) : polars.col(name),
    );
    columns.push(
      ...part
        .select(...filled)
        .collectSync()
        .getColumns(),
    );
  }
  return polars.DataFrame(columns);
}

function arqueroAggregate(shape: SnapshotShape, feature: SnapshotFeature, value?: string): string {
  const { agg, of, above } = feature.measure;
  const conditions = [`d.time >= ${daysBeforeCutoff(shape, feature.days).getTime()}`];
  if (value !== undefined) conditions.push(`d.${shape.category} === '${value}'`);
  if (above !== undefined) conditions.push(`d.${of} > ${above}`);
  const operation = agg === 'count' ? 'valid' : agg;
  const result = `op.${operation}(${conditions.join(' && ')} ? d.${of} : null)`;
  return `d => ${result}${isZeroOverNothing(feature.measure) ? ' || 0' : ''}`;
}

/** One `rollup`, with a conditional aggregate for each feature. */
export function arqueroSnapshot(
  shape: SnapshotShape,
  { events }: Record<string, ColumnTable>,
): ColumnTable {
  const aggregates = [undefined, ...shape.categories].flatMap((value) =>
    featuresOf(shape, value).map((feature): [string, string] => [
      feature.name,
      arqueroAggregate(shape, feature, value),
    ]),
  );
  return events
    .filter(`d => d.time < ${daysBeforeCutoff(shape, 0).getTime()}`)
    .groupby(...shape.keys)
    .rollup(Object.fromEntries(aggregates));
}
