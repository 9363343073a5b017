import { copyFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describeLatency, formatCount } from '../live/latency.js';
import { fraudJob, laterPayments } from '../live/payments.js';
import { createInstance, withServer } from '../measure/bench-server.js';
import { secondsOf } from '../measure/timing.js';
import { markdownTable } from './format.js';

const LOADS = [
  { clients: 1, seconds: 5 },
  { clients: 20, seconds: 60 },
];
const ROUTES = ['features', 'events'];

/** Each client gets a payment's features and then adds it. Any error ends the run. */
export async function liveOverHttp(rows: number): Promise<string> {
  const job = await fraudJob(rows);
  const payments = laterPayments(job);
  return withServer(async (server) => {
    await copyFile(job.file, join(server.filesFolder, 'payments.parquet'));
    const url = await createInstance(server, {
      ...job.spec,
      tables: { payments: 'payments.parquet' },
    });
    // The first call loads the store.
    await server.post(`${url}/features`, '{"rows":[]}');
    const lines: string[][] = [];
    for (const { clients, seconds } of LOADS) {
      const times = ROUTES.map((): number[] => []);
      const deadline = performance.now() + seconds * 1000;
      const client = async (): Promise<void> => {
        while (performance.now() < deadline) {
          const body = JSON.stringify({ rows: [payments.next().value] });
          for (const [index, route] of ROUTES.entries())
            times[index].push(await secondsOf(() => server.post(`${url}/${route}`, body)));
        }
      };
      await Promise.all(Array.from({ length: clients }, client));
      ROUTES.forEach((route, index) => {
        const rate = formatCount(times[index].length / seconds);
        lines.push([
          `\`${route}\``,
          `${clients}`,
          `${seconds} s`,
          ...describeLatency(times[index]),
          rate,
        ]);
      });
    }
    return markdownTable(
      ['Route', 'Clients', 'For', 'Median', 'Mean', '99th percentile', 'Calls a second'],
      lines,
    );
  });
}
