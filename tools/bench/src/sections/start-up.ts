import { writeFileSync } from 'node:fs';
import { benchPath, fileOf } from '../data/table-files.js';
import { numberedEvents } from '../data/tables.js';
import { FEATURELOOM, timeCommands } from '../measure/commands.js';
import { builtFile, runProcess } from '../measure/processes.js';
import { median } from '../measure/timing.js';
import { FULL_ROWS, WORKLOADS } from '../workloads/catalogue.js';
import { formatRatio, markdownTable } from './format.js';

const ROUNDS = 21;

export async function startUp(): Promise<string> {
  const [emptyProgram, specFile] = [benchPath('empty.cjs'), benchPath('spec.json')];
  const tables = { events: await fileOf(numberedEvents({ rows: 1, entities: 1 })) };
  writeFileSync(emptyProgram, '');
  writeFileSync(specFile, JSON.stringify({ ...WORKLOADS.rolling(FULL_ROWS).spec, tables }));
  const commands = {
    'Node with an empty program': [process.execPath, emptyProgram],
    '`featureloom --help`': [...FEATURELOOM, '--help'],
    '`rolling` on one row': [...FEATURELOOM, 'run', specFile, '-q', '-o', benchPath('row.parquet')],
  };
  const medians = timeCommands(Object.values(commands), ROUNDS).map(({ seconds }) =>
    median(seconds),
  );
  const plans = Array.from({ length: 3 }, () =>
    Number(runProcess(process.execPath, [builtFile('measure/wide-plan.js')])),
  );
  const milliseconds = (seconds: number): string => `${Math.round(seconds * 1000)} ms`;
  const lines = Object.keys(commands).map((step, index) => [
    step,
    milliseconds(medians[index]),
    formatRatio(medians[index] / medians[0]),
  ]);
  const plan = ['A first plan of 10,000 features', milliseconds(median(plans)), ''];
  return markdownTable(['Step', 'Median', 'Against an empty program'], [...lines, plan]);
}
