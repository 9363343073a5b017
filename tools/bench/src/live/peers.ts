import { writeFileSync } from 'node:fs';
import { filter, withTypes, type TableInput } from '@featureloom/engine';
import { readTable } from '@featureloom/io';
import { fitSpec, prepareSpec } from '@featureloom/pipeline';
import { from } from 'arquero';
import { benchPath, fileOf } from '../data/table-files.js';
import { pythonScript } from '../measure/commands.js';
import { runProcess } from '../measure/processes.js';
import { mean, timeAnswers, type Answers, type Questions } from './latency.js';
import { END_MILLISECONDS, type FraudJob, type Payment } from './payments.js';

const SCORED_PAYMENTS = 500;
const WEEK_MILLISECONDS = 168 * 3_600_000;

/** A scorer that is handed just the week of the card and the merchant. Finding that is not timed. */
export async function timeScorer(job: FraudJob, questions: Questions<Payment>): Promise<Answers> {
  const start = new Date(END_MILLISECONDS - WEEK_MILLISECONDS).toISOString();
  const week = filter(await readTable(job.file), `time >= timestamp '${start}'`);
  const spec = { ...job.spec, tables: {}, input: 'asked' };
  const onWarning = (): void => undefined;
  const state = await fitSpec(spec, { tables: { asked: week, payments: week }, onWarning });
  const scorer = await prepareSpec(spec, state, { scored: ['asked', 'payments'], onWarning });
  const tablesFor = (payment: Payment): Record<string, TableInput> => {
    const history = filter(week, `card = '${payment.card}' or merchant = ${payment.merchant}`, {
      onWarning,
    });
    // A table of its own, since a result's dictionary would have every card.
    const types = { id: 'integer', merchant: 'integer', time: 'timestamp' } as const;
    const own = (rows: object[]): TableInput => withTypes(from(rows), types);
    return {
      asked: own([payment]),
      payments: history.numRows() > 0 ? own(history.objects()) : history,
    };
  };
  const [warmUp, timed] = questions.map((own) => own.slice(0, SCORED_PAYMENTS).map(tablesFor));
  return timeAnswers([warmUp, timed], async (tables) => (await scorer.score(tables)).object(0));
}

/** The quicker of two queries on clustered tables, through Python's own module. */
export async function timeSqlite(job: FraudJob, questions: Questions<Payment>): Promise<Answers> {
  const query = `SELECT id, card, merchant, epoch_us(time) AS time, amount FROM (${job.query})`;
  const source = await fileOf(query, 'csv');
  const asked = benchPath('asked.json');
  const inMicros = questions.map((own) =>
    own.map((row) => ({ ...row, time: Date.parse(row.time) * 1000 })),
  );
  writeFileSync(asked, JSON.stringify(inMicros));
  const [python, ...words] = [...pythonScript('run_sqlite'), source, `${source}.sqlite`, asked];
  const ways = JSON.parse(runProcess(python, words)) as Answers[];
  return ways.toSorted((one, other) => mean(one.seconds) - mean(other.seconds))[0];
}
