import type { DataFrame } from 'nodejs-polars';
import { cutoffs as cutoffRows, events } from '../data/tables.js';
import type { EventOptions } from '../data/tables.js';
import {
  WINDOW_DAYS,
  isZeroOverNothing,
  polarsAggregate,
  polarsValues,
  specFeatures,
  sqlAggregate,
  sqlColumn,
  usualMeasures,
} from './measures.js';
import type { Measure } from './measures.js';
import type { Peer, Polars, Workload } from './workload.js';

const MICROS_PER_DAY = 86_400e6;
const WIDEST_DAYS = Math.max(...WINDOW_DAYS);
const MEASURES = usualMeasures();

/** 25 totals at one cutoff for every ten events. `hotShare` is entity 0's share of the cutoffs. */
export function cutoffs(data: EventOptions, hotShare?: number): Workload {
  const aggregate = {
    by: ['entity'],
    time: 'time',
    cutoffs: { table: 'cutoffs', time: 'cutoff' },
    ...specFeatures(MEASURES, WINDOW_DAYS),
  };
  // A join pairs each cutoff with each event of its entity, which never ends where it has many of both.
  const peers: Record<string, Peer> = hotShare
    ? { 'DuckDB window frames': { tool: 'duckdb', query: framesSql() } }
    : {
        'DuckDB range join': { tool: 'duckdb', query: rangeJoinSql() },
        Polars: { tool: 'polars', run: polarsCutoffs },
      };
  return {
    tables: {
      events: events(data),
      cutoffs: cutoffRows({ ...data, rows: data.rows / 10, hotShare }),
    },
    dictionaries: ['category'],
    spec: { version: 1, input: 'events', steps: [{ aggregate }] },
    keys: ['id'],
    peers,
  };
}

function columnsSql(valueOf: (measure: Measure, days: number) => string): string {
  const columns = WINDOW_DAYS.flatMap((days) =>
    MEASURES.map((measure) =>
      sqlColumn(measure, valueOf(measure, days), `${measure.name}_${days}d`),
    ),
  );
  return columns.join(', ');
}

/** Whole microseconds, because DuckDB subtracts them faster than intervals. */
function rangeJoinSql(): string {
  const columns = columnsSql((measure, days) =>
    sqlAggregate(measure, [`epoch_us(cutoff) - epoch_us(time) <= ${days * MICROS_PER_DAY}`]),
  );
  return `SELECT cutoffs.*, features.* EXCLUDE (id) FROM cutoffs JOIN (
    SELECT id, ${columns}
    FROM (SELECT *, cutoff - INTERVAL ${WIDEST_DAYS} DAYS AS earliest FROM cutoffs) AS asked
    LEFT JOIN events ON events.entity = asked.entity AND time < cutoff AND time >= earliest
    GROUP BY id) AS features USING (id)`;
}

/** Cutoffs are put among the events, and read window frames that end just before them. */
function framesSql(): string {
  const columns = columnsSql(
    (measure, days) =>
      `${sqlAggregate(measure, [])} OVER (PARTITION BY entity ORDER BY moment
        RANGE BETWEEN ${days * MICROS_PER_DAY} PRECEDING AND 1 PRECEDING)`,
  );
  return `SELECT id, entity, cutoff, ${columns} FROM (
      SELECT entity, time, amount, quantity, epoch_us(time) AS moment FROM events
      UNION ALL BY NAME SELECT *, epoch_us(cutoff) AS moment FROM cutoffs)
    QUALIFY id IS NOT NULL`;
}

function polarsCutoffs(polars: Polars, tables: Record<string, DataFrame>): DataFrame {
  const micros = (name: string): ReturnType<Polars['col']> => polars.col(name).cast(polars.Int64);
  const age = polars.col('age');
  const pairs = tables.cutoffs
    .lazy()
    .join(tables.events.lazy(), { on: 'entity' })
    .withColumns(micros('cutoff').sub(micros('time')).alias('age'))
    .filter(age.gt(0).and(age.ltEq(WIDEST_DAYS * MICROS_PER_DAY)))
    .select('id', 'age', ...MEASURES.map((measure) => polarsValues(polars, measure)))
    .collectSync();
  let result = tables.cutoffs.lazy();
  for (const days of WINDOW_DAYS) {
    const nameOf = ({ name }: Measure): string => `${name}_${days}d`;
    const grouped = pairs
      .lazy()
      .filter(age.ltEq(days * MICROS_PER_DAY))
      .groupBy('id')
      .agg(...MEASURES.map((measure) => polarsAggregate(polars, measure).alias(nameOf(measure))));
    const zeros = MEASURES.filter(isZeroOverNothing).map(nameOf);
    result = result
      .join(grouped, { on: 'id', how: 'left' })
      .withColumns(...zeros.map((name) => polars.col(name).fillNull(0)));
  }
  return result.collectSync();
}
