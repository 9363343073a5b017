import { openLive } from '@featureloom/live';
import { formatRatio, markdownTable } from '../sections/format.js';
import { formatCount, formatMicros, percentile } from './latency.js';
import { END_MILLISECONDS, type FraudJob, type Payment } from './payments.js';

const SIZES = [10, 100, 1000, 10_000, 100_000];
const WEEK_MILLISECONDS = 168 * 3_600_000;
const ROUNDS = 2000;

/** The median `get` for cards and merchants that have so many payments in their week. */
export async function measureHotKeys({ spec, state }: FraudJob): Promise<string> {
  const live = await openLive(spec, { state });
  const paymentOf = (size: number, weeks: number): Payment => {
    const time = new Date(END_MILLISECONDS + weeks * WEEK_MILLISECONDS).toISOString();
    return { id: 0, card: `card-${size}`, merchant: size, time, amount: (weeks * 7919) % 100 };
  };
  for (const size of SIZES) {
    for (const week of [0, 1]) {
      const rows = Array.from({ length: size }, (_, row) => paymentOf(size, week + row / size));
      await live.add('payments', rows);
    }
  }
  // The sizes take turns, and each round has another cutoff.
  const seconds = SIZES.map((): number[] => []);
  for (let round = 0; round < ROUNDS; round++) {
    for (const [index, size] of SIZES.entries()) {
      const asked = [paymentOf(size, 1 + round / ROUNDS)];
      const start = performance.now();
      const [{ card_count_168h: count }] = await live.get(asked);
      seconds[index].push((performance.now() - start) / 1000);
      if (Math.abs(Number(count) - size) > 1) throw new Error('A hot key has a wrong count.');
    }
  }
  await live.close();
  const medians = seconds.map((own) => percentile(own, 0.5));
  const lines = SIZES.map((size, index) => [
    formatCount(size),
    formatMicros(medians[index]),
    index < 2 ? '' : formatRatio(medians[index] / medians[index - 2]),
  ]);
  return markdownTable(['Events in the week', 'Median', 'Against a hundredth as many'], lines);
}
