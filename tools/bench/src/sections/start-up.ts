import { writeFileSync } from 'node:fs';
import { benchPath } from '../data/table-files.js';
import { FEATURELOOM } from '../measure/commands.js';
import { builtFile, runProcess } from '../measure/processes.js';
import { median, secondsOf } from '../measure/timing.js';
import { markdownTable } from './format.js';

const RUNS = 21;

export async function startUp(): Promise<string> {
  const emptyProgram = benchPath('empty.mjs');
  writeFileSync(emptyProgram, '');
  const bare: number[] = [];
  const help: number[] = [];
  // Taking turns spreads the machine's own noise over both.
  for (let run = 0; run < RUNS; run++) {
    bare.push(await secondsOf(() => runProcess(process.execPath, [emptyProgram])));
    help.push(await secondsOf(() => runProcess(process.execPath, [FEATURELOOM, '--help'])));
  }
  const plans = Array.from({ length: 3 }, () =>
    Number(runProcess(process.execPath, [builtFile('measure/wide-plan.js')])),
  );
  const milliseconds = (seconds: number[]): string => `${Math.round(median(seconds) * 1000)} ms`;
  return markdownTable(
    ['Step', 'Median'],
    [
      ['Node with an empty program', milliseconds(bare)],
      ['`featureloom --help`', milliseconds(help)],
      ['A first plan of 10,000 features', milliseconds(plans)],
    ],
  );
}
