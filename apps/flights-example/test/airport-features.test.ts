import { DuckDBInstance } from '@duckdb/node-api';
import { expect, it } from 'vitest';
import { buildAirportFeatures, datasetPath, readFlights } from '../src/airport-features.js';

const QUERY = `
  select origin,
    count(*) filter (date >= '2001-06-01')::double as flights_1m,
    coalesce(sum(distance) filter (date >= '2001-06-24'), 0)::double as miles_1w,
    max(delay) filter (date >= '2001-06-17' and state = 'TX')::double as worst_delay_2w_to_state_TX,
    avg(delay) filter (date >= '2001-01-01') as mean_delay_6m,
    avg((delay >= 15)::int) filter (date >= '2001-04-01' and state = 'CA') as late_share_3m_to_state_CA,
    count(distinct destination)::double as destinations,
    (epoch(timestamp '2001-07-01') - epoch(max(date))) / 86400 as days_idle
  from read_parquet($flights) left join read_csv($airports) on iata = destination
  where date < '2001-07-01' group by origin order by origin`;

it('agrees with SQL on three million flights', async () => {
  const flights = await readFlights();
  const table = buildAirportFeatures(flights);
  const connection = await (await DuckDBInstance.create()).connect();
  const paths = {
    flights: datasetPath('flights-3m.parquet'),
    airports: datasetPath('airports.csv'),
  };
  const expected = (await connection.runAndReadAll(QUERY, paths)).getColumnsObject();
  connection.closeSync();

  expect(flights.numRows()).toBe(3_000_000);
  expect(table.numCols()).toBe(1 + 6 * 5 * 11 + 2);
  for (const [name, cells] of Object.entries(expected)) {
    const close = cells.map((cell) => (typeof cell === 'number' ? expect.closeTo(cell, 8) : cell));
    expect([...table.array(name)], name).toEqual(close);
  }
});
