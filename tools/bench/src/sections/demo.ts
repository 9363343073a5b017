import { join } from 'node:path';
import { sqlText } from '../data/database.js';
import { benchPath } from '../data/table-files.js';
import { pythonScript, timeCommands } from '../measure/commands.js';
import { builtFile } from '../measure/processes.js';
import { median } from '../measure/timing.js';
import { formatBytes, formatRatio, formatSeconds, markdownTable } from './format.js';

const ROUNDS = 3;
const FACTS = ['store', 'web', 'catalog'].flatMap((channel) => [
  `${channel}_sales`,
  `${channel}_returns`,
]);

/** The TPC-DS demo, beside DuckDB for Python that only loads the six largest of its files. */
export function demo(): Promise<string> {
  const folder = process.env.BENCH_TPCDS;
  if (!folder)
    return Promise.resolve("Left out. Set BENCH_TPCDS to a folder of TPC-DS's .dat files.");
  const loads = FACTS.map(
    (name) =>
      `CREATE TABLE ${name} AS FROM read_csv(${sqlText(join(folder, `${name}.dat`))}, delim = '|', header = false);`,
  );
  const program = builtFile('../../../apps/tpcds-demo/dist/main.js');
  const [ours, loading] = timeCommands(
    [
      [process.execPath, program, '--data', folder, '--out', benchPath('demo')],
      [...pythonScript('job_duckdb'), loads.join('')],
    ],
    ROUNDS,
  );
  const [whole, floor] = [median(ours.seconds), median(loading.seconds)];
  const line = [
    `${formatSeconds(whole)} (${formatBytes(ours.peakBytes)})`,
    formatSeconds(floor),
    formatRatio(whole / floor),
  ];
  return Promise.resolve(markdownTable(['The demo', 'DuckDB loading', 'Times as long'], [line]));
}
