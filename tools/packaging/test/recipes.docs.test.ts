// Follows docs/recipes.md as a reader would: saves each spec under the name in its first line, runs
// each `$` line, and compares what is printed.
import { readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { readPage } from '../src/markdown.js';
import { run } from '../src/run.js';
import { ROOT } from '../src/workspace.js';
import { scratchFolder, write } from './scratch.js';

const folder = scratchFolder();
symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');

const { blocks } = readPage(join(ROOT, 'docs/recipes.md'));
for (const { code } of blocks.filter(({ kind }) => kind === 'yaml'))
  write(join(folder, /^# (.*)/.exec(code)![1]), code);

it.each(blocks.filter(({ kind }) => kind === 'console'))(
  'the commands at line $line print what is shown',
  async ({ code }) => {
    const lines = code.split('\n');
    const commands = lines.filter((line) => line.startsWith('$ ')).map((line) => line.slice(2));
    const script = ['exec 2>&1', 'export PATH="$PWD/node_modules/.bin:$PATH"', ...commands];
    const printed = await run('bash', ['-ec', script.join('\n')], folder);
    expect(printed.trim()).toBe(lines.filter((line) => !line.startsWith('$ ')).join('\n'));
  },
);

const read = (name: string) => readFileSync(join(folder, name), 'utf8');
const rowsOf = (name: string) =>
  read(name)
    .trim()
    .split('\n')
    .slice(1)
    .map((line) => line.split(','));
const [HOUR, DAY] = [3_600_000, 86_400_000];

it('the results are what counting the flights gives', () => {
  const byOrigin = new Map<string, { at: number; delay: number }[]>();
  for (const { origin, date, delay } of JSON.parse(read('flights.json'))) {
    if (!byOrigin.has(origin)) byOrigin.set(origin, []);
    byOrigin.get(origin)!.push({ at: Date.parse(`${date} UTC`), delay });
  }
  const count = (
    origin: string,
    start: string,
    from: number,
    to: number,
    delayAbove = -Infinity,
  ) => {
    const offset = Date.parse(start);
    return byOrigin
      .get(origin)!
      .filter(({ at, delay }) => at >= offset + from && at < offset + to && delay > delayAbove)
      .length;
  };
  const forecast = rowsOf('forecast.csv').filter((row) => row[3] !== '');
  expect(forecast.map((row) => Number(row[3]))).toEqual(
    forecast.map(([origin, day]) => count(origin, day, -7 * DAY, -6 * DAY)),
  );
  const velocity = rowsOf('velocity.csv');
  expect(velocity.map((row) => Number(row[4]))).toEqual(
    velocity.map(([origin, at]) => count(origin, at, -HOUR, 0)),
  );
  const validation = rowsOf('validation.csv');
  expect(validation.map((row) => row.slice(3, 5).map(Number))).toEqual(
    validation.map(([origin, day]) => [
      count(origin, day, -27 * DAY, DAY, 15),
      count(origin, day, DAY, 8 * DAY, 15),
    ]),
  );
});
