// Times one key with some events and with ten times as many, in the same year, for every aggregate.
// After a build: node tools/scale/hot-key.js [--rows N] [--remote sc://HOST:PORT] [AGGREGATE...]
import { parseArgs } from 'node:util';
import { AGGREGATES } from '@featureloom/core/internal';
import { runSpec } from '@featureloom/pipeline';
import { table } from 'arquero';
import { countsOf, seconds } from './snapshot-workload.js';

const YEAR = 365 * 86_400_000;
const PARAMETERS = {
  p: 0.9,
  n: 3,
  halfLife: '7d',
  rankBy: 'other',
  weight: 'other',
  with: 'other',
};

const { values: options, positionals } = parseArgs({
  allowPositionals: true,
  options: { rows: { type: 'string', default: '20000' }, remote: { type: 'string' } },
});
const [rows] = countsOf(options, ['rows']);
const engine = options.remote ? { name: 'spark', remote: options.remote } : 'duckdb';

function eventsOf(length) {
  const column = (valueAt) => Array.from({ length }, (_, row) => valueAt(row));
  const timeOf = (row) => Date.UTC(2024, 0, 1) + Math.floor((row * YEAR) / length);
  return table({
    key: column(() => 'hot'),
    time: column((row) => new Date(timeOf(row))),
    known: column((row) => new Date(timeOf(row) + ((row * 7919) % 72) * 3_600_000)),
    value: column((row) => ((row * 7919) % 10_007) / 10),
    other: column((row) => 1 + ((row * 31) % 97)),
  });
}

function featuresOf(key) {
  const names = positionals.length > 0 ? positionals : Object.keys(AGGREGATES);
  const entries = names.map((name) => {
    const { takes, parameters = [] } = AGGREGATES[name];
    const own = Object.fromEntries(parameters.map((one) => [one, PARAMETERS[one]]));
    return [
      `f_${name}`,
      { [key]: name, of: takes === 'boolean' ? 'value > 300' : 'value', ...own },
    ];
  });
  return Object.fromEntries(entries);
}

const shared = { by: 'key', time: 'time', windows: ['30d', 'all'], features: featuresOf('agg') };
const atCutoffs = { ...shared, events: 'events', cutoffs: { time: 'time' } };
const frames = { by: 'key', orderBy: 'time', features: featuresOf('op') };
const STEPS = {
  snapshots: {
    aggregate: { ...shared, snapshots: ['2024-06-30', '2024-12-31'], knownAt: 'known' },
  },
  cutoffs: { aggregate: atCutoffs },
  'cutoffs with knownAt': { aggregate: { ...atCutoffs, knownAt: 'known' } },
  'window of 30 days': { window: { ...frames, size: '30d' } },
  'window of all rows': { window: frames },
};

const [few, many] = [rows, rows * 10].map(eventsOf);
for (const [title, step] of Object.entries(STEPS)) {
  const time = (events) =>
    seconds(() => runSpec({ steps: [step] }, { tables: { events }, engine, onWarning() {} }));
  // The first run warms up, and is not counted.
  await time(few);
  const [short, long] = [await time(few), await time(many)];
  console.log(
    `${title}: ${short.toFixed(2)} s, then ${long.toFixed(2)} s, ${(long / short).toFixed(1)}×`,
  );
}
