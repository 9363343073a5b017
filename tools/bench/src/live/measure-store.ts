// A process that fills one store, and times it. Its argument is a file with its task as JSON.
import { readFileSync } from 'node:fs';
import { openLive, type Live } from '@featureloom/live';
import { secondsOf } from '../measure/timing.js';
import { timeAnswers, type Answers, type Questions } from './latency.js';
import { laterPayments, take, type FraudJob, type Payment } from './payments.js';
import { PLACES, type StorePlace } from './places.js';

const ADDING_MILLISECONDS = 2000;

export interface StoreTask {
  readonly job: FraudJob;
  readonly place: string;
  readonly questions: Questions<Payment>;
}

export interface StoreFigures {
  readonly loadSeconds: number;
  readonly bytes: number | undefined;
  readonly answers: Answers;
  /** Events a second: one at a time, by 20 callers at once, and a thousand at a time. */
  readonly addRates: readonly number[];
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

const task = JSON.parse(readFileSync(process.argv[2], 'utf8')) as StoreTask;
const place = await PLACES[task.place]();
const figures = await measureStore(task.job, place, task.questions).finally(() => place.close());
console.log(JSON.stringify(figures));
