import { defineConfig } from 'vitest/config';
import { findChromium } from './tools/scripts/find-chromium.js';

// A host zone far from UTC, with an odd offset, exposes any code that reads it.
process.env.TZ = 'Asia/Kathmandu';

/** Files named `*.SUITE.test.ts` are left to `npm run test:SUITE`, which sets VITEST_SUITE. */
const SUITES = ['api', 'browser', 'docs', 'install', 'packages', 'spark'];
const suite = process.env.VITEST_SUITE;

if (suite === 'browser') process.env.CHROMIUM_PATH ??= findChromium();

export default defineConfig({
  ssr: { resolve: { conditions: ['@featureloom/source', 'node'] } },
  test: {
    include: [`{packages,apps,tools}/*/test/**/*.${suite ? `${suite}.` : ''}test.ts`],
    exclude: ['**/node_modules/**', ...(suite ? [] : [`**/*.{${SUITES.join()}}.test.ts`])],
    testTimeout: 60_000,
    hookTimeout: 60_000,
  },
});
