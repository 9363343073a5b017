import { defineConfig } from 'vitest/config';

// A host zone far from UTC, with an odd offset, exposes any code that reads it.
process.env.TZ = 'Asia/Kathmandu';

// Tests that need Spark or Chromium have their own commands, which set this.
const suite = process.env.VITEST_SUITE;

export default defineConfig({
  ssr: { resolve: { conditions: ['@featureloom/source', 'node'] } },
  test: {
    include: [`{packages,apps,tools}/*/test/**/*.${suite ? `${suite}.` : ''}test.ts`],
    exclude: ['**/node_modules/**', ...(suite ? [] : ['**/*.{spark,browser}.test.ts'])],
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
