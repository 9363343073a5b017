// With tiny sizes, the oracles' small tables take the paths of large ones: many blocks, hot keys
// in tiles, and a pool that runs out.
import { vi } from 'vitest';

vi.mock('../src/sizes.js', async (importOriginal) => ({
  ...(await importOriginal()),
  BLOCK_ROWS: 16,
  LARGEST_WHOLE_BLOCK: 12,
  LEAST_TILE_ROWS: 4,
  MOST_RESTORED_WHOLE: 8,
  POOL_BYTES: 2048,
}));

await import('./aggregate-oracle.test.js');
await import('./window-oracle.test.js');
