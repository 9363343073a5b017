import { build } from 'esbuild';
import { chromium } from 'playwright-core';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { entriesOf, publishedPackages } from '../src/workspace.js';

const NODE_ONLY = /\/(io|duckdb|spark|server|node)(\/|$)/;

const specifiers = publishedPackages()
  .flatMap(entriesOf)
  .filter(({ specifier, isPublic }) => isPublic && !NODE_ONLY.test(specifier))
  .map(({ specifier }) => specifier);

let browser;
let page;

/** From the built packages, with nothing left out and nothing standing in for Node. */
async function bundle(contents) {
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: import.meta.dirname },
    bundle: true,
    minify: true,
    platform: 'browser',
    globalName: 'bundled',
    write: false,
  });
  return outputFiles[0].text;
}

beforeAll(async () => {
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM_PATH });
  page = await browser.newPage({ offline: true, timezoneId: 'Pacific/Chatham' });
  // Fitted state needs a secure context, which a blank page is not. No request is sent.
  await page.route('**', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
  await page.goto('http://localhost/');
  await page.addScriptTag({ content: await bundle("export * from './browser-program.ts';") });
});

afterAll(() => browser?.close());

it.each(
  Object.entries({
    features: [
      { customer: 'ana', spend_1m: 20, spend_3m: 30 },
      { customer: 'bo', spend_1m: 0, spend_3m: 30 },
    ],
    arrow: '30,30',
    manyRows: '0,150000',
    spec: [
      { customer: 'ANA', most: 20 },
      { customer: 'BO', most: 30 },
    ],
    live: [{ customer: 'bo', spend: 35 }],
    config: 7,
    data: '10,20,30',
    milestones: '1,0',
    transforms: '-1,0,1',
    timeseries: expect.closeTo(-1),
    report: '<!doctype html>',
    errors: [true, 'FeatureloomError', 'UNKNOWN_COLUMN'],
  }),
)('a minified bundle works: %s', async (use, expected) => {
  expect(await page.evaluate(`bundled.uses.${use}()`)).toEqual(expected);
});

it('every export of the browser-safe packages loads', async () => {
  const lines = specifiers.map((name, index) => `export * as entry${index} from '${name}';`);
  const blank = await browser.newPage({ offline: true });
  await blank.addScriptTag({ content: await bundle(lines.join('\n')) });
  expect(await blank.evaluate('Object.keys(bundled)')).toHaveLength(specifiers.length);
});
