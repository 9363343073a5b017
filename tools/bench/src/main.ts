import { parseArgs } from 'node:util';
import { demo } from './sections/demo.js';
import { inMemory } from './sections/in-memory.js';
import { live } from './sections/live.js';
import { liveOverHttp } from './sections/live-http.js';
import { describeMachine } from './sections/machine.js';
import { scaling } from './sections/scaling.js';
import { measureScoringLatency } from './sections/scoring.js';
import { startUp } from './sections/start-up.js';
import { steps } from './sections/steps.js';
import { wholeProcess } from './sections/whole-process.js';
import { FULL_ROWS, WORKLOADS } from './workloads/catalogue.js';

const ROW_STEP = 50_000;

const SECTIONS: Readonly<Record<string, (rows: number) => Promise<string>>> = {
  'whole-process': wholeProcess,
  steps,
  demo,
  scaling,
  'start-up': startUp,
  scoring: measureScoringLatency,
  live,
  'live-http': liveOverHttp,
};

const known = [...Object.keys(WORKLOADS), ...Object.keys(SECTIONS)];
const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { rows: { type: 'string', default: String(FULL_ROWS) } },
});
const rows = Number(values.rows);
const chosen = positionals.length > 0 ? positionals : known;

if (!(rows > 0 && rows % ROW_STEP === 0) || chosen.some((name) => !known.includes(name))) {
  console.error(`Usage: npm run bench -- [--rows MULTIPLE_OF_${ROW_STEP}] [PART...]`);
  console.error(`The parts are ${known.join(', ')}.`);
  process.exit(2);
}

console.log(describeMachine());
const workloads = chosen.filter((name) => name in WORKLOADS);
if (workloads.length > 0) console.log(`\n## in memory\n\n${await inMemory(workloads, rows)}`);
for (const name of chosen.filter((part) => part in SECTIONS)) {
  console.log(`\n## ${name}\n\n${await SECTIONS[name](rows)}`);
}
