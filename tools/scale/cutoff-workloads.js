// Workloads with a cutoff for each row of a table `asked`, over the events of `snapshot`.
import { aggregateNode, scanNode } from '@featureloom/core/internal';
import { FEATURES, conditionalSql, eventsSql, measuresOf } from './snapshot-workload.js';

/** The 25 totals of `snapshot`. */
export const TOTALS = FEATURES.filter(({ category }) => !category);

/** 2,000 sums: 200 windows × 10 categories. */
export const WIDE = Array.from({ length: 2000 }, (_, index) => {
  const [days, category] = [2 + 2 * Math.floor(index / 10), `category${index % 10}`];
  return { name: `total_${days}d_${category}`, agg: 'sum', sql: 'sum', empty: 0, days, category };
});

/** Each row has an `id`, and the entity and time of an event, which are random. */
export function askedSql(dialect, rows, entities) {
  return eventsSql(dialect, rows, entities)
    .replace('SELECT', 'SELECT id,')
    .replace(/ AS time,[^]*AS amount/, ' AS cutoff');
}

export function cutoffsPlan(features, [events, asked]) {
  const measures = measuresOf(features);
  const cutoffs = { table: scanNode('asked', asked), time: 'cutoff' };
  const options = { by: ['entity'], time: 'time', cutoffs, measures };
  return { root: aggregateNode(scanNode('events', events), options), timeZone: 'UTC' };
}

/** The usual SQL: a range join, and one conditional aggregate for each feature. */
export function rangeJoinSql(features, events, asked) {
  const reach = Math.max(...features.map(({ days }) => days));
  const columns = features.map((feature) => conditionalSql(feature, 'cutoff'));
  return `SELECT id, asked.entity, cutoff, ${columns.join(', ')} FROM ${asked} AS asked
    LEFT JOIN ${events} AS events ON events.entity = asked.entity
      AND time < cutoff AND time >= cutoff - INTERVAL ${reach} DAYS
    GROUP BY id, asked.entity, cutoff`;
}
