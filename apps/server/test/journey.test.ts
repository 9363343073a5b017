import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { COMMAND, newFolder, serve, usesServers } from './harness.js';

usesServers();

const CLASSES = `
import { writeFileSync } from 'node:fs';
import { derive } from '@featureloom/engine';
import {
  DataLoader, DataSaver, DatasetTransformer, FeaturePipelineFactory,
} from '@featureloom/pipeline/node';
import { Imputer, Pipeline } from '@featureloom/transforms';

export class SalesLoader extends DataLoader {
  load(config, session) {
    return session.read(config.get('datasetId'));
  }
}

export class TaxTransformer extends DatasetTransformer {
  transform(config, sales) {
    return derive(sales, { gross: 'amount * ' + Number(config.get('tax')) });
  }
}

export class ImputingFactory extends FeaturePipelineFactory {
  createPipeline() {
    return new Pipeline({ stages: [new Imputer({ columns: ['gross'] })] });
  }
}

export class CountSaver extends DataSaver {
  save(config, features) {
    writeFileSync('count.txt', String(features.numRows()));
  }
}`;

const APPLICATION = `
feature.dataLoader: SalesLoader
feature.dataset.transformer: TaxTransformer
feature.pipeline.class: ImputingFactory
feature.dataSaver: CountSaver`;

const SALES = `id,day,amount
9007199254740992,2024-02-29,10
9007199254740993,2024-03-01,
7,,40
8,2024-03-03,20
`;

const config = (values: Record<string, string>) => [
  { name: 'fp', parameters: Object.entries(values).map(([key, value]) => ({ key, value })) },
];

it('goes the whole way: write classes, pack, upload, run, score, restart, fetch', async () => {
  const project = newFolder({
    'classes.ts': CLASSES,
    'application.yaml': APPLICATION,
    'config.json': JSON.stringify(config({ datasetId: 'sales.csv', tax: '1' })),
  });
  const artifact = join(newFolder(), 'sales.loom');
  execFileSync(process.execPath, [COMMAND, 'pack', project, '--output', artifact, '--quiet']);

  const data = newFolder({ 'files/sales.csv': SALES });
  const first = await serve(data, ['--allow-code']);
  const engine = await first.post('/engines?name=sales', readFileSync(artifact));
  expect(engine).toMatchObject({ name: 'sales', kind: 'classes', holdsCode: true });
  const instance = await first.post('/instances', {
    engineId: engine.id,
    config: config({ tax: '1.5' }),
  });

  const run = await first.run(instance.id, { format: 'csv' });
  expect([run.status, run.error]).toEqual(['succeeded', undefined]);
  expect(readFileSync(join(data, 'files/count.txt'), 'utf8')).toBe('4');

  // The gap gets the median of the run, 30, and not that of these two rows.
  const rows = `{"rows": [
    {"id": 9007199254740993, "day": "2024-03-01", "amount": null},
    {"id": 7, "day": null, "amount": 40}]}`;
  const features = [
    { id: '9007199254740993', day: '2024-03-01', amount: null, gross: 30 },
    { id: 7, day: null, amount: 40, gross: 60 },
  ];
  expect((await first.post(`/instances/${instance.id}/score`, rows)).rows).toEqual(features);
  expect(await first.stop()).toBe(0);

  const second = await serve(data, ['--allow-code']);
  expect(await second.get('/engines')).toEqual({ items: [engine], total: 1 });
  expect(await second.get(`/instances/${instance.id}`)).toEqual({ ...instance, fittedBy: run.id });
  expect(await second.get(`/runs/${run.id}`)).toEqual(run);
  expect((await second.result(run.id)).split('\n')).toEqual([
    'id,day,amount,gross',
    '9007199254740992,2024-02-29,10,15.0',
    '9007199254740993,2024-03-01,,30.0',
    '7,,40,60.0',
    '8,2024-03-03,20,30.0',
    '',
  ]);
  expect((await second.post(`/instances/${instance.id}/score`, rows)).rows).toEqual(features);
  await second.stop();

  const cautious = await serve(data);
  for (const [path, body] of [
    ['/engines', readFileSync(artifact)],
    ['/instances', { engineId: engine.id }],
    ['/runs', { instanceId: instance.id }],
    [`/instances/${instance.id}/score`, rows],
  ] as const) {
    expect(await cautious.refusal('POST', path, body)).toMatch(/^403 CODE_NOT_ALLOWED.*allow-code/);
  }
});
