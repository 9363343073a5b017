import { writeFileSync } from 'node:fs';
import { benchPath } from '../data/table-files.js';
import { measureHotKeys } from '../live/hot-keys.js';
import {
  checkSameAnswers,
  describeLatency,
  formatCount,
  mean,
  percentile,
} from '../live/latency.js';
import type { Answers } from '../live/latency.js';
import type { StoreFigures, StoreTask } from '../live/measure-store.js';
import { fraudJob, laterPayments, take, type FraudJob } from '../live/payments.js';
import { timeScorer, timeSqlite } from '../live/peers.js';
import { PLACES } from '../live/places.js';
import { FEATURELOOM, timeCommands } from '../measure/commands.js';
import { builtFile, runProcess } from '../measure/processes.js';
import { median } from '../measure/timing.js';
import { formatRatio, formatSeconds, markdownTable } from './format.js';

const WARM_UP_PAYMENTS = 20_000;
const TIMED_PAYMENTS = 5000;

/** The fraud job's features for single payments, from each store and from two peers. */
export async function live(rows: number): Promise<string> {
  const job = await fraudJob(rows);
  const payments = laterPayments(job);
  const questions = [take(payments, WARM_UP_PAYMENTS), take(payments, TIMED_PAYMENTS)] as const;
  const batchSeconds = timeBatch(job);
  const [scorer, sqlite] = [await timeScorer(job, questions), await timeSqlite(job, questions)];
  checkSameAnswers('The scorer', scorer, sqlite);
  const hotKeys = await measureHotKeys(job);
  const gets = [
    ['`prepareSpec` scorer', ...describeLatency(scorer.seconds), '', ''],
    ['SQLite', ...describeLatency(sqlite.seconds), '', ''],
  ];
  const writes: string[][] = [];
  for (const name of Object.keys(PLACES)) {
    const { loadSeconds, bytes, answers, addRates } = measureStore({ job, place: name, questions });
    checkSameAnswers(name, answers, sqlite);
    gets.push([
      name,
      ...describeLatency(answers.seconds),
      against(scorer, answers),
      against(sqlite, answers),
    ]);
    const load = [formatSeconds(loadSeconds), formatRatio(loadSeconds / batchSeconds)];
    writes.push([
      name,
      ...load,
      bytes ? formatCount(bytes / rows) : '',
      ...addRates.map(formatCount),
    ]);
  }
  const adding = ['Added a second, singly', 'By 20 callers', 'By the thousand'];
  return [
    markdownTable(
      ['`get`', 'Median', 'Mean', '99th percentile', 'Against the scorer', 'Against SQLite'],
      gets,
    ),
    hotKeys,
    `The batch run takes ${formatSeconds(batchSeconds)}.`,
    markdownTable(['Store', '`load`', 'Of the batch run', 'Bytes an event', ...adding], writes),
  ].join('\n\n');
}

/** By the medians, and by the means. */
function against(peer: Answers, own: Answers): string {
  const byMedian = percentile(peer.seconds, 0.5) / percentile(own.seconds, 0.5);
  return `${formatRatio(byMedian)}, ${formatRatio(mean(peer.seconds) / mean(own.seconds))}`;
}

function timeBatch({ spec }: FraudJob): number {
  const specFile = benchPath('spec.json');
  writeFileSync(specFile, JSON.stringify(spec));
  const command = [
    ...FEATURELOOM,
    'run',
    specFile,
    '--output',
    benchPath('featureloom.parquet'),
    '--quiet',
  ];
  return median(timeCommands([command], 3)[0].seconds);
}

/** In a process of its own, as SQLite is. */
function measureStore(task: StoreTask): StoreFigures {
  const file = benchPath('live-task.json');
  writeFileSync(file, JSON.stringify(task));
  return JSON.parse(
    runProcess(process.execPath, [builtFile('live/measure-store.js'), file]),
  ) as StoreFigures;
}
