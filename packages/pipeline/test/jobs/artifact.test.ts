import { existsSync, readFileSync, readdirSync, utimesSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { fitSpec } from '../../src/index.js';
import {
  configureArtifact,
  loadSpec,
  openArtifact,
  packArtifact,
  prepareArtifact,
  runApplication,
  runArtifact,
} from '../../src/node/index.js';
import {
  CLASS_FEATURES,
  CLASS_PROJECT,
  CLASS_SCORES,
  NEW_STAFF,
  SPEC_PROJECT,
  SPEC_SCORES,
  configOf,
  lines,
  workIn,
  write,
} from './projects.js';

const fitted = async () => fitSpec(await loadSpec('features.yaml'));

async function packedSpec() {
  workIn(SPEC_PROJECT);
  return packArtifact('features.yaml', { state: await fitted(), include: ['offices'] });
}

async function packedClasses() {
  workIn(CLASS_PROJECT);
  return packArtifact('.', { state: (await runApplication('.')).state });
}

describe('an artifact of a spec', () => {
  it('scores in a folder that holds nothing but the new rows', async () => {
    const artifact = await openArtifact(await packedSpec());
    expect(artifact).toMatchObject({
      holdsCode: false,
      input: 'staff',
      tables: ['staff', 'offices'],
    });
    workIn({ 'staff.csv': NEW_STAFF });
    const { manifest } = await runArtifact(artifact);
    expect(lines('features.csv')).toEqual(SPEC_SCORES);
    expect(manifest).toMatchObject({ command: 'transform', artifactHash: artifact.hash });
    const copy = manifest.inputs.find(({ table }) => table === 'offices')!.location!;
    expect(existsSync(copy)).toBe(false);
  });

  it('fits with its own rules where it has no state, and gives that state', async () => {
    const artifact = await configureArtifact(await openArtifact(await packedSpec()), {
      state: null,
    });
    workIn({ 'staff.csv': NEW_STAFF, 'rules/levels.xml': 'not these' });
    const { state } = await runArtifact(artifact, { output: 'out.csv' });
    expect(lines('out.csv')[1]).toBe('7,Lima,NONEXEMPT,500.0');
    await expect(prepareArtifact(artifact)).rejects.toMatchObject({ code: 'INVALID_STATE' });
    const scorer = await prepareArtifact(await configureArtifact(artifact, { state }));
    const table = await scorer.score({ staff: [{ id: 9, office: 'a', status: 'x', pay: null }] });
    expect(table.objects()).toEqual([{ id: 9, city: 'Oslo', status: 'EXEMPT', pay: 500 }]);
  });

  it('lets a configuration replace an included table, even by the same path', async () => {
    const packed = await openArtifact(await packedSpec());
    workIn({ 'staff.csv': NEW_STAFF, 'offices.csv': 'office,city\na,Rome\nb,Bern\n' });
    const config = configOf({ output: 'other.csv' });
    await runArtifact(
      await configureArtifact(packed, { config, tables: { offices: 'offices.csv' } }),
    );
    expect(lines('other.csv')[1]).toBe('7,Bern,NONEXEMPT,20.0');
  });

  it('asks the caller about each path but its own files and the given output', async () => {
    const artifact = await openArtifact(await packedSpec());
    workIn({ 'data/staff.csv': NEW_STAFF });
    const asked = new Set<string>();
    const files = { resolve: (path: string) => (asked.add(path), resolve('data', path)) };
    await runArtifact(artifact, { files, output: 'result.csv' });
    expect([...asked]).toEqual(['staff.csv']);
    expect(lines('result.csv')).toEqual(SPEC_SCORES);
  });

  it('refuses a change that its state or its files do not cover', async () => {
    const artifact = await openArtifact(await packedSpec());
    await expect(configureArtifact(artifact, { set: { 'steps.select': ['id'] } })).rejects.toThrow(
      'fitted with another spec',
    );
    const set = { 'steps.categorize.xml': 'staff.csv' };
    await expect(configureArtifact(artifact, { set, state: null })).rejects.toThrow(
      'does not hold "staff.csv"',
    );
    await expect(configureArtifact(artifact, { tables: { staff: 1 } as never })).rejects.toThrow(
      '"staff" is 1',
    );
  });

  it('is packed without its data, and with overrides', async () => {
    workIn({ 'f.yaml': 'tables: { sales: absent.csv }\nsteps: [{ filter: n > 0 }]' });
    const bytes = await packArtifact('f.yaml', { set: { 'steps.filter': 'n > 1' } });
    expect(await openArtifact(bytes)).toMatchObject({ spec: { steps: [{ filter: 'n > 1' }] } });
  });

  it.each([
    ['state of another spec', { 'features.yaml': 'tables: { staff: staff.csv }' }, 'another spec'],
    [
      'rules that changed after the fit',
      { 'rules/levels.xml': SPEC_PROJECT['rules/levels.xml'].replace('NONEXEMPT', 'HOURLY') },
      'has changed since the state was fitted',
    ],
    ['broken rules', { 'rules/levels.xml': '<features><feature' }, 'levels.xml'],
    [
      'a token',
      {
        'features.yaml': `${SPEC_PROJECT['features.yaml']}engine: { name: spark, remote: "sc://host/;token=abc" }`,
      },
      'holds a token',
    ],
  ])('is not packed with %s', async (_, changes, message) => {
    workIn(SPEC_PROJECT);
    const state = await fitted();
    write(changes);
    await expect(packArtifact('features.yaml', { state })).rejects.toThrow(message);
  });
});

describe('an artifact of classes', () => {
  it('scores a file and posted rows alike, with no source file or package at hand', async () => {
    const artifact = await openArtifact(await packedClasses());
    expect(artifact).toMatchObject({ holdsCode: true, classes: { pipelineFactory: 'Filler' } });
    workIn({ 'staff.csv': NEW_STAFF });
    await runArtifact(artifact);
    expect(lines('features.csv')).toEqual(CLASS_SCORES);
    const scorer = await prepareArtifact(artifact);
    const rows = [{ id: 7 }, { id: 8, pay: 500 }];
    expect((await scorer.score({ input: rows })).objects()).toEqual([
      { id: 7, pay: 40 },
      { id: 8, pay: 1000 },
    ]);
    expect((await scorer.score({ input: [{ id: 7, pay: null }] })).array('pay')).toEqual([40]);
  });

  it('is opened and configured without running its code', async () => {
    const marker = `import { writeFileSync } from 'node:fs';\nwriteFileSync('ran', '');\n`;
    workIn({ ...CLASS_PROJECT, 'src/columns.ts': marker + CLASS_PROJECT['src/columns.ts'] });
    const bytes = await packArtifact('.');
    workIn({ 'staff.csv': CLASS_PROJECT['staff.csv'] });
    const artifact = await configureArtifact(await openArtifact(bytes), { set: { factor: 2 } });
    expect(readdirSync('.')).toEqual(['staff.csv']);
    await runArtifact(artifact);
    expect(existsSync('ran')).toBe(true);
    expect(lines('features.csv')).toEqual(CLASS_FEATURES);
  });

  it('refuses a property that its pipeline was not fitted with, and another engine', async () => {
    const artifact = await openArtifact(await packedClasses());
    await expect(configureArtifact(artifact, { config: configOf({ fill: 'id' }) })).rejects.toThrow(
      'another value of the property "fill"',
    );
    await expect(runArtifact(artifact, { engine: 'duckdb' })).rejects.toThrow('in this process');
  });
});

describe('packing', () => {
  it.each([
    ['a spec', SPEC_PROJECT, 'features.yaml'],
    ['classes', CLASS_PROJECT, 'application.yaml'],
  ])(
    'gives %s the same bytes in another folder, zone and year, with CRLF',
    async (_, files, name) => {
      workIn(files);
      const first = await packArtifact(name);
      const windows = Object.entries(files).map(([file, text]) => [
        file,
        text.replace(/\n/g, '\r\n'),
      ]);
      const folder = workIn(Object.fromEntries(windows));
      utimesSync(name, 1e9, 1e9);
      workIn();
      vi.stubEnv('TZ', 'America/Los_Angeles');
      vi.useFakeTimers({ toFake: ['Date'], now: Date.UTC(2040, 5, 1) });
      onTestFinished(() => void (vi.useRealTimers(), vi.unstubAllEnvs()));
      expect(Buffer.compare(await packArtifact(join(folder, name)), first)).toBe(0);
    },
  );
});

describe('the samples of version 1', () => {
  it.each([
    ['spec', SPEC_SCORES],
    ['classes', CLASS_SCORES],
  ])('still score: %s', async (kind, scores) => {
    const sample = new URL(`../fixtures/${kind}-v1.loom`, import.meta.url);
    workIn({ 'staff.csv': NEW_STAFF });
    await runArtifact(await openArtifact(readFileSync(sample)));
    expect(lines('features.csv')).toEqual(scores);
  });
});
