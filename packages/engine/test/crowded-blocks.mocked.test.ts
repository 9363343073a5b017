// With these sizes, every block that can be is taken in batches, as that of a hot key is.
import { vi } from 'vitest';

vi.mock('../src/sizes.js', async (importOriginal) => ({
  ...(await importOriginal()),
  BLOCK_ROWS: 32,
  LEAST_CROWDED_EVENTS: 0,
  LEAST_EVENTS_PER_STRETCH: 0,
  BATCH_EVENTS: 5,
}));

await import('./aggregate-oracle.test.js');
