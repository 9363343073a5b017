// Run by large.test.ts in a process of its own, on the built packages.
import * as core from '@featureloom/core/internal';
import { MemoryEngine, NumberColumn, schemaOf } from '@featureloom/engine/internal';
import { table } from 'arquero';

const length = 600_000;
const fill = (valueAt) => Float64Array.from({ length }, (_, row) => valueAt(row));
const events = table({
  // One key has a third of the rows.
  key: fill((row) => (row % 3 ? (row * 7919) % 5003 : 2500)),
  time: new NumberColumn(
    'timestamp',
    fill((row) => ((row * 104_729) % length) * 1e8),
  ),
  value: fill((row) => (row % 10 ? Math.sin(row) : NaN)),
});
const input = core.scanNode('events', schemaOf(events));
const aggregations = ['sum', 'stddev', 'median'].map((agg) => ({
  agg,
  of: core.parseExpression('value * 2'),
}));
const measures = aggregations.map((aggregation) => ({
  name: aggregation.agg,
  aggregation,
  window: core.parseWindow('3m').window,
}));
const common = { by: ['key'], time: 'time', measures };
const roots = [
  core.aggregateNode(input, { ...common, snapshot: '1971-06-30' }),
  core.aggregateNode(input, { ...common, cutoffs: { table: input, time: 'time' } }),
  core.aggregateNode(input, { ...common, measures: measures.slice(0, 2), snapshot: '1971-06-30' }),
  core.windowNode(input, {
    by: ['key'],
    orderBy: ['time'],
    columns: aggregations.map((aggregation) => ({
      name: aggregation.agg,
      operation: { kind: 'rolling', size: 7, aggregation },
    })),
  }),
];

const report = { differences: [], columns: 0, workers: 0, warnings: [] };
process.on('worker', () => report.workers++);
const run = (root, threads, options) =>
  new MemoryEngine(new Map([['events', events]]), { threads }).run(
    { root, timeZone: 'Europe/Paris' },
    { onWarning: ({ message }) => report.warnings.push(message), ...options },
  );

const controller = new AbortController();
const stopping = run(roots[1], 3, { signal: controller.signal });
setImmediate(() => controller.abort('enough'));
report.stopped = await stopping.then(() => 'no', String);

// These follow the stopped run and take turns at each pause, in the buffers that all of them share.
const together = await Promise.all(roots.map((root) => run(root, 3)));
for (const [index, root] of roots.entries()) {
  const alone = await run(root, 1);
  for (const name of alone.columnNames()) {
    const [left, right] = [together[index], alone].map((result) => result.column(name).values);
    if (!left.every((value, row) => Object.is(value, right[row]))) report.differences.push(name);
    report.columns++;
  }
}
console.log(JSON.stringify(report));
