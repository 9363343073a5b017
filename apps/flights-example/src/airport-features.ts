import { createRequire } from 'node:module';
import { dirname, resolve } from 'node:path';
import { join } from '@featureloom/engine';
import { FeatureSet, appendFeatures } from '@featureloom/features';
import { readTable } from '@featureloom/io';
import { categoryMultiplier, timeMultiplier } from '@featureloom/multipliers';
import type { ColumnTable } from 'arquero';

/** A file of the vega-datasets package. Its own loaders would fetch it from the web. */
export function datasetPath(name: string): string {
  const entry = createRequire(import.meta.url).resolve('vega-datasets');
  return resolve(dirname(entry), '..', 'data', name);
}

/** Three million US flights from the first half of 2001, each with its destination's state. */
export async function readFlights(): Promise<ColumnTable> {
  const flights = await readTable(datasetPath('flights-3m.parquet'));
  const airports = await readTable(datasetPath('airports.csv'), { columns: ['iata', 'state'] });
  return join(flights, airports, { on: { destination: 'iata' }, prefix: 'to_' });
}

const measures = new FeatureSet({
  flights: { agg: 'count' },
  miles: { agg: 'sum', of: 'distance' },
  mean_delay: { agg: 'mean', of: 'delay' },
  worst_delay: { agg: 'max', of: 'delay' },
  late_flights: { agg: 'count', where: 'delay >= 15' },
  late_share: { expr: 'late_flights / flights' },
  destinations: { agg: 'countDistinct', of: 'destination', multiply: false },
  days_idle: { agg: 'daysSinceLast', multiply: false },
});

/** One row for each airport of departure, as it stood at the end of June 2001. */
export function buildAirportFeatures(flights: ColumnTable): ColumnTable {
  const features = measures
    .multiply(timeMultiplier(['1w', '2w', '1m', '3m', '6m']))
    .multiply(categoryMultiplier({ to_state: { top: 10 } }));
  return appendFeatures(flights, 'origin', [features], { time: 'date', snapshot: '2001-06-30' });
}
