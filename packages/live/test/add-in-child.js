// Adds batches to a store, and prints the number of each once it is acknowledged. A batch has one
// payment of 1 for each of 20 cards. Its argument is JSON: the spec, its options, and which batches.
import { openLive } from '@featureloom/live';

const { spec, options, first, count, padding = 0 } = JSON.parse(process.argv[2]);
const live = await openLive(spec, options);
try {
  for (let batch = first; batch < first + count; batch++) {
    const rows = Array.from({ length: 20 }, (_, card) => ({
      id: batch * 20 + card,
      card: `c${card}`,
      shop: `${batch}`.padEnd(padding),
      time: new Date(Date.UTC(2024, 5, 1) + batch),
      amount: 1,
    }));
    await live.add('payments', rows);
    console.log(batch);
  }
} catch (error) {
  console.log(error.message);
}
await live.close();
