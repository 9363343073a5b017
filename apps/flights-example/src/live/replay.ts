import { filter } from '@featureloom/engine';
import { readTable } from '@featureloom/io';
import { openLive, type LiveRow } from '@featureloom/live';
import { fitSpec, transformSpec } from '@featureloom/pipeline';
import { datasetPath } from '../airport-features.js';
import { DELAY_SPEC } from './delay-spec.js';
import { startService } from './service.js';

/** Times as ISO text. The spec is trained from `trainFrom` up to `from`, and replayed up to `to`. */
export interface ReplayPeriod {
  readonly trainFrom: string;
  readonly from: string;
  readonly to: string;
}

export interface Replay {
  readonly trainedCount: number;
  /** Each replayed flight's features as JSON has them: from the service, and from the batch table. */
  readonly served: readonly LiveRow[];
  readonly batch: readonly LiveRow[];
}

export async function replayFlights({ trainFrom, from, to }: ReplayPeriod): Promise<Replay> {
  const all = await readTable(datasetPath('flights-3m.parquet'));
  const airports = await readTable(datasetPath('airports.csv'), { columns: ['iata', 'state'] });
  const between = (table: typeof all, start: string, end: string): typeof all =>
    filter(table, `date >= timestamp '${start}' and date < timestamp '${end}'`);

  const tables = { flights: between(all, trainFrom, from), airports };
  const state = await fitSpec(DELAY_SPEC, { tables });
  const live = await openLive(DELAY_SPEC, { state, tables, retain: '1d' });
  await live.load();
  const served: LiveRow[] = [];
  const service = await startService(live);
  try {
    // The file is in the order of time.
    for (const flight of between(all, from, to).objects()) {
      served.push(await post(`${service.url}/features`, { ...flight, delay: undefined }));
      await post(`${service.url}/flights`, flight);
    }
  } finally {
    await service.close();
    await live.close();
  }

  const flights = between(all, trainFrom, to);
  const table = await transformSpec(DELAY_SPEC, state, { tables: { flights, airports } });
  const batch = JSON.parse(JSON.stringify(between(table, from, to).objects())) as LiveRow[];
  return { trainedCount: tables.flights.numRows(), served, batch };
}

/** The cells that differ by more than the last digits of a float. */
export function differencesOf({ served, batch }: Replay): string[] {
  return batch.flatMap((row, index) =>
    Object.entries(row).flatMap(([name, wanted]) => {
      const found = served[index][name];
      const isClose =
        typeof found === 'number' && typeof wanted === 'number' && Math.abs(found - wanted) < 1e-9;
      return found === wanted || isClose ? [] : `${name} of flight ${index}`;
    }),
  );
}

async function post(url: string, body: object): Promise<LiveRow> {
  const response = await fetch(url, { method: 'POST', body: JSON.stringify(body) });
  if (!response.ok) throw new Error(await response.text());
  return (await response.json()) as LiveRow;
}
