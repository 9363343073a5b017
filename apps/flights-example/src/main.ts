import { writeTable } from '@featureloom/io';
import { desc } from 'arquero';
import { buildAirportFeatures, readFlights } from './airport-features.js';

const OUTPUT = 'out/flights/airports.parquet';

async function timed<Result>(label: string, work: () => Result | Promise<Result>): Promise<Result> {
  const start = performance.now();
  const result = await work();
  console.error(`${label.padEnd(40)}${((performance.now() - start) / 1000).toFixed(2)} s`);
  return result;
}

const flights = await timed('Reading flights and joining airports', readFlights);
const airports = await timed('Computing features', () => buildAirportFeatures(flights));
await timed(`Writing ${OUTPUT}`, () => writeTable(airports, OUTPUT));

const busiest = airports
  .select('origin', 'flights_1m', 'mean_delay_1m', 'late_share_3m', 'flights_1m_to_state_CA')
  .orderby(desc('flights_1m'));
console.log(`\n${busiest.toMarkdown({ limit: 5, maxdigits: 2 })}`);
console.log(
  `${airports.numCols() - 1} features for each of ${airports.numRows()} airports, ` +
    `from ${flights.numRows().toLocaleString('en-US')} flights.`,
);
console.log(
  'Flights: U.S. Bureau of Transportation Statistics. Airports: Data.gov. Both from vega-datasets.',
);
