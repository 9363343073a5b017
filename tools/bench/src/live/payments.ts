// The fraud job for the live benchmark, and the payments that come after its table.
import { fitSpec, type FittedState, type Spec } from '@featureloom/pipeline';
import { fileOf } from '../data/table-files.js';
import { JOBS } from '../workloads/jobs.js';

export type Payment = {
  readonly id: number;
  readonly card: string;
  readonly merchant: number;
  readonly time: string;
  readonly amount: number;
};

export interface FraudJob {
  readonly rows: number;
  readonly query: string;
  readonly file: string;
  readonly spec: Spec;
  readonly state: FittedState;
}

export const END_MILLISECONDS = Date.UTC(2025, 0, 1);
const MERCHANTS = 5000;
const PAYMENTS_FOR_EACH_CARD = 25;

export const FEATURE_NAMES = ['card', 'merchant'].flatMap((key) =>
  ['1h', '24h', '168h'].flatMap((span) =>
    ['count', 'sum', 'max'].map((agg) => `${key}_${agg}_${span}`),
  ),
);

export async function fraudJob(rows: number): Promise<FraudJob> {
  // The job has half as many payments as it is given rows.
  const { tables, spec: steps } = JOBS.fraud(2 * rows);
  const file = await fileOf(tables.payments);
  const spec = { ...steps, tables: { payments: file } };
  return {
    rows,
    query: tables.payments,
    file,
    spec,
    state: await fitSpec(spec, { onWarning: () => undefined }),
  };
}

/** One every 100 ms, with cards and merchants as common as in the table. The same on each run. */
export function* laterPayments({ rows }: FraudJob): Generator<Payment, never> {
  let seed = 1;
  const random = (): number => (seed = (seed * 48_271) % 2_147_483_647) / 2_147_483_647;
  for (let count = 0; ; count++) {
    yield {
      id: rows + count,
      card: `card-${Math.floor((random() * rows) / PAYMENTS_FOR_EACH_CARD)}`,
      merchant: Math.floor(MERCHANTS * random() ** 3),
      time: new Date(END_MILLISECONDS + 100 * count).toISOString(),
      amount: Math.ceil(random() * 50_000) / 100,
    };
  }
}

export function take(payments: Iterator<Payment, never>, count: number): Payment[] {
  return Array.from({ length: count }, () => payments.next().value);
}
