import { defineConfig } from 'vitest/config';
import { findChromium } from './tools/scripts/find-chromium.js';

// A host zone far from UTC, with an odd offset, exposes any code that reads it.
process.env.TZ = 'Asia/Kathmandu';

/** Files named `*.SUITE.test.ts` are left to `npm run test:SUITE`, which sets VITEST_SUITE. */
const SUITES = ['api', 'browser', 'docs', 'install', 'packages', 'spark'];
const suite = process.env.VITEST_SUITE;

if (suite === 'browser') process.env.CHROMIUM_PATH ??= findChromium();

/** These replace a module, and so need the others loaded afresh. The rest share what is loaded. */
const MOCKING = '{packages,tools}/*/test/*.mocked.test.ts';
const shared = {
  name: 'shared',
  isolate: false,
  include: [`{packages,apps,tools}/*/test/**/*.${suite ? `${suite}.` : ''}test.ts`],
  exclude: ['**/node_modules/**', MOCKING, ...(suite ? [] : [`**/*.{${SUITES.join()}}.test.ts`])],
};
const projects = suite ? [shared] : [shared, { name: 'isolated', include: [MOCKING] }];

export default defineConfig({
  ssr: { resolve: { conditions: ['@featureloom/source', 'node'] } },
  test: {
    // Otherwise each use of a CommonJS package goes through a proxy, which Node itself does not add.
    deps: { interopDefault: false },
    // Keeps compiled source between runs, by its content.
    experimental: { fsModuleCache: true },
    testTimeout: 60_000,
    hookTimeout: 60_000,
    projects: projects.map((test) => ({ extends: true, test })),
  },
});
