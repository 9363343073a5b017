import { defineConfig } from 'vitest/config';

// A host zone far from UTC, with an odd offset, exposes any code that reads it.
process.env.TZ = 'Asia/Kathmandu';

export default defineConfig({
  ssr: { resolve: { conditions: ['@featureloom/source', 'node'] } },
  test: {
    include: ['{packages,apps,tools}/*/test/**/*.test.ts'],
    exclude: ['**/node_modules/**', '**/*.spark.test.ts'],
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
