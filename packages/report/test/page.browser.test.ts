import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { decompose } from '@featureloom/timeseries';
import { table } from 'arquero';
import axe from 'axe-core';
import { chromium } from 'playwright-core';
import { afterAll, afterEach, beforeAll, expect, it } from 'vitest';
import { report } from '../src/index.js';
import { customers, range } from './example.js';

const OPTIONS = {
  keys: 'customer',
  label: 'churned',
  definitions: [{ name: 'spend', definition: 'The sum of amount over 3 months.' }],
  dropped: [{ name: 'units', reason: 'It equals "spend".' }],
};

let browser;
let folder;
/** Errors on the page, and requests for anything but the page. */
const troubles = [];

beforeAll(async () => {
  folder = mkdtempSync(join(tmpdir(), 'featureloom-report-'));
  browser = await chromium.launch({ executablePath: process.env.CHROMIUM_PATH });
});

afterEach(async () => {
  for (const context of browser.contexts()) await context.close();
  expect(troubles.splice(0)).toEqual([]);
});

afterAll(async () => {
  await browser?.close();
  rmSync(folder, { recursive: true });
});

async function open(html, { width = 1200, colorScheme = 'light' } = {}) {
  const file = join(folder, 'report.html');
  writeFileSync(file, html);
  const page = await browser.newPage({
    viewport: { width, height: 800 },
    colorScheme,
    offline: true,
  });
  page.on('pageerror', (error) => troubles.push(error.message));
  page.on('console', (message) => troubles.push(message.text()));
  page.on('request', (request) => request.isNavigationRequest() || troubles.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  await plotsDrawn(page);
  return page;
}

const plotsDrawn = (page) =>
  page.locator('.plot:empty, .deferred:empty').first().waitFor({ state: 'detached' });
const names = (page) => page.locator('tbody button').allTextContents();
const click = (page, name) => page.getByRole('button', { name, exact: true }).click();
const overflows = (page) => page.evaluate('document.documentElement.scrollWidth > innerWidth');

async function accessibilityFaults(page) {
  await page.evaluate(axe.source);
  const { violations } = await page.evaluate('axe.run()');
  return violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
}

it('searches, filters and sorts', async () => {
  const page = await open(report(customers(), OPTIONS));
  await click(page, 'Strength');
  expect((await names(page)).slice(0, 2)).toEqual(['next_spend', 'spend']);
  await click(page, 'Null');
  expect((await names(page))[0]).toBe('price');
  for (const [label, name] of [
    ['Likely leakage', 'next_spend'],
    ['Drifting', 'price'],
    ['Dropped', 'units'],
  ]) {
    await page.getByLabel('Show').selectOption({ label });
    expect(await names(page)).toEqual([name]);
  }
  await page.getByLabel('Show').selectOption({ label: 'All columns' });
  await page.getByLabel('Search').fill('MONTHS amount');
  expect(await names(page)).toEqual(['spend']);
  await page.getByLabel('Search').fill('nothing');
  expect(await page.getByRole('status').textContent()).toBe('No column matches.');
});

it.each([
  { width: 1200, colorScheme: 'light' },
  { width: 320, colorScheme: 'dark' },
])('fits and is accessible, also by keyboard: %o', async (screen) => {
  const page = await open(report(customers(), OPTIONS), screen);
  expect(await overflows(page)).toBe(false);
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.getByRole('button', { name: 'price' }).press('Enter');
  await plotsDrawn(page);
  expect(await page.getByRole('dialog').getByRole('img').count()).toBe(2);
  expect(await accessibilityFaults(page)).toEqual([]);
  await page.keyboard.press('Escape');
  expect(await page.locator(':focus').textContent()).toBe('price');
});

it('shows the details of every kind of column', async () => {
  const columns = {
    flag: [true, false],
    at: [new Date(0), null],
    none: [null, null],
    list: [['a'], []],
    one: [2.5, 2.5],
  };
  const page = await open(report(table(columns)));
  for (const name of Object.keys(columns)) {
    await click(page, name);
    await plotsDrawn(page);
    expect(await page.getByRole('dialog').getByRole('heading').textContent()).toBe(name);
    await click(page, 'Close');
  }
});

it('draws one page of 5,000 features at a time', async () => {
  const wide = table(Object.fromEntries(range(5000).map((index) => [`f${index}`, [index, 1, 2]])));
  const page = await open(report(wide));
  await click(page, 'Next');
  expect(await page.getByRole('status').textContent()).toBe('26–50 of 5,000');
  await click(page, 'Name');
  await click(page, 'Name');
  expect((await names(page)).slice(0, 2)).toEqual(['f4999', 'f4998']);
  await plotsDrawn(page);
  expect(await page.locator('tbody svg').count()).toBe(25);
});

it('plots the four parts of the chosen series', async () => {
  const rows = range(48);
  const series = { by: 'shop', time: 't', value: 'x' };
  const input = table({
    shop: rows.map((row) => 'ab'[row % 2]),
    t: rows,
    x: rows.map((row) => row % 5),
  });
  const page = await open(report(decompose(input, { ...series, period: 5 }), { series }), {
    width: 320,
  });
  await page.getByRole('combobox', { name: 'Series' }).selectOption({ label: 'x, shop b' });
  await plotsDrawn(page);
  expect(await page.getByRole('img', { name: 'part of x, shop b' }).count()).toBe(4);
  expect(await overflows(page)).toBe(false);
  expect(await accessibilityFaults(page)).toEqual([]);
});

it("shows users' text as text", async () => {
  const text = `</script><!--<b>"&amp;${'W'.repeat(40)}</b>`;
  const input = table({ [text]: [text, 'a', 'a'], [`${text}!`]: [0, 1, 1], at: [text, 'a', 'a'] });
  const definitions = [{ name: text, definition: text, description: text }];
  const options = { title: text, definitions, label: `${text}!`, snapshot: 'at' };
  const page = await open(report(input, options), { width: 320 });
  expect(await page.title()).toBe(text);
  expect((await names(page))[0]).toBe(text);
  expect(await overflows(page)).toBe(false);
  await click(page, text);
  await plotsDrawn(page);
  expect(await page.locator('b').count()).toBe(0);
});
