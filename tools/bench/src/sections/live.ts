import { writeFileSync } from 'node:fs';
import { openLive, type Live } from '@featureloom/live';
import { benchPath } from '../data/table-files.js';
import { measureHotKeys } from '../live/hot-keys.js';
import {
  checkSameAnswers,
  describeLatency,
  formatCount,
  mean,
  percentile,
  timeAnswers,
} from '../live/latency.js';
import type { Answers, Questions } from '../live/latency.js';
import { fraudJob, laterPayments, take, type FraudJob, type Payment } from '../live/payments.js';
import { timeScorer, timeSqlite } from '../live/peers.js';
import { PLACES, type StorePlace } from '../live/places.js';
import { FEATURELOOM, timeCommands } from '../measure/commands.js';
import { median, secondsOf } from '../measure/timing.js';
import { formatRatio, formatSeconds, markdownTable } from './format.js';

const WARM_UP_PAYMENTS = 20_000;
const TIMED_PAYMENTS = 5000;
const ADDING_MILLISECONDS = 2000;

interface StoreFigures {
  readonly loadSeconds: number;
  readonly bytes: number | undefined;
  readonly answers: Answers;
  /** Events a second: one at a time, by 20 callers at once, and a thousand at a time. */
  readonly addRates: readonly number[];
}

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
  for (const [name, open] of Object.entries(PLACES)) {
    const place = await open();
    const { loadSeconds, bytes, answers, addRates } = await measureStore(
      job,
      place,
      questions,
    ).finally(() => place.close());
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

async function measureStore(
  job: FraudJob,
  place: StorePlace,
  questions: Questions<Payment>,
): Promise<StoreFigures> {
  const opened = await openLive(job.spec, { state: job.state, store: place.store });
  try {
    const loadSeconds = await secondsOf(() => opened.load());
    const bytes = place.bytes();
    const answers = await timeAnswers(
      questions,
      async (payment) => (await opened.get([payment]))[0],
    );
    const payments = laterPayments(job);
    const addRates = [
      await addRate(opened, () => take(payments, 1), 1),
      await addRate(opened, () => take(payments, 1), 20),
      await addRate(opened, () => take(payments, 1000), 1),
    ];
    return { loadSeconds, bytes, answers, addRates };
  } finally {
    await opened.close();
  }
}

async function addRate(opened: Live, nextRows: () => Payment[], callers: number): Promise<number> {
  const deadline = performance.now() + ADDING_MILLISECONDS;
  let count = 0;
  const caller = async (): Promise<void> => {
    while (performance.now() < deadline) {
      const rows = nextRows();
      await opened.add('payments', rows);
      count += rows.length;
    }
  };
  const seconds = await secondsOf(() => Promise.all(Array.from({ length: callers }, caller)));
  return count / seconds;
}
