import { sqlAggregate, sqlColumn } from './measures.js';
import type { Measure } from './measures.js';
import { daysBeforeCutoff, featuresOf } from './snapshot-shape.js';
import type { SnapshotFeature, SnapshotShape } from './snapshot-shape.js';

function instant(shape: SnapshotShape, daysBefore: number): string {
  return `TIMESTAMP '${daysBeforeCutoff(shape, daysBefore).toISOString().slice(0, 10)}'`;
}

function visibleEvents(shape: SnapshotShape): string {
  const join = shape.join ? `LEFT JOIN ${shape.join.table} USING (${shape.join.on})` : '';
  return `events ${join} WHERE time < ${instant(shape, 0)}`;
}

/** One conditional aggregate for each feature. */
export function flatSql(shape: SnapshotShape): string {
  const columns = [undefined, ...shape.categories].flatMap((value) =>
    featuresOf(shape, value).map(({ name, measure, days }) => {
      const conditions = [`time >= ${instant(shape, days)}`];
      if (value !== undefined) conditions.push(`${shape.category} = '${value}'`);
      return sqlColumn(measure, sqlAggregate(measure, conditions), name);
    }),
  );
  const keys = shape.keys.join(', ');
  return `SELECT ${keys}, ${columns.join(', ')} FROM ${visibleEvents(shape)} GROUP BY ${keys}`;
}

function isMergeable({ agg }: Measure): boolean {
  return agg !== 'countDistinct' && agg !== 'median';
}

/** A total from the cells of all categories. */
function mergedCells({ name, measure }: SnapshotFeature): string {
  if (measure.agg === 'mean') return `sum(${name} * ${name}_count) / sum(${name}_count)`;
  return `${measure.agg === 'max' ? 'max' : 'sum'}(${name})`;
}

/** Cells by key and category, then one join for each category, which beats a conditional pivot. */
export function twoLevelSql(shape: SnapshotShape): string {
  const { category, categories, windowDays } = shape;
  const keys = shape.keys.join(', ');
  const totals = featuresOf(shape);
  const aggregate = ({ name, measure, days }: SnapshotFeature): string =>
    `${sqlAggregate(measure, [`time >= ${instant(shape, days)}`])} AS ${name}`;
  const weights = totals
    .filter(({ measure }) => measure.agg === 'mean')
    .map(({ name, measure, days }) =>
      aggregate({ name: `${name}_count`, measure: { ...measure, agg: 'count' }, days }),
    );
  const recent = `${visibleEvents(shape)} AND time >= ${instant(shape, Math.max(...windowDays))}`;
  const total = shape.measures.every(isMergeable)
    ? `${totals.map((feature) => `${mergedCells(feature)} AS ${feature.name}`).join(', ')} FROM cells`
    : `${totals.map(aggregate).join(', ')} FROM ${recent}`;
  const columns = [undefined, ...categories].flatMap((value) =>
    featuresOf(shape, value).map(({ name, measure }, index) =>
      sqlColumn(measure, `"${value ?? 'total'}".${totals[index].name}`, name),
    ),
  );
  const joins = categories.map(
    (value) => `LEFT JOIN (FROM cells WHERE ${category} = '${value}') "${value}" USING (${keys})`,
  );
  return `WITH cells AS MATERIALIZED (
      SELECT ${keys}, ${category}, ${[...totals.map(aggregate), ...weights].join(', ')}
      FROM ${recent} GROUP BY ALL),
    total AS (SELECT ${keys}, ${total} GROUP BY ALL)
    SELECT ${keys}, ${columns.join(', ')}
    FROM (SELECT DISTINCT ${keys} FROM ${visibleEvents(shape)})
    LEFT JOIN total USING (${keys}) ${joins.join(' ')}`;
}
