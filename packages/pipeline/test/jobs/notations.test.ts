import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { fitSpec } from '../../src/index.js';
import {
  loadSpec,
  openArtifact,
  packArtifact,
  prepareArtifact,
  runApplication,
  runArtifact,
} from '../../src/node/index.js';
import { agreedNotations } from '../../src/node/runtime/file-notations.js';
import { configOf, lines, workIn, write } from './projects.js';

const TRAINING = { 'in.csv': 'day,paid\n25/04/2024,"1.250,50"\n' };
/** Alone, these would be 2.5, and a day that nothing decides. */
const SCORING = { 'in.csv': 'day,paid\n03/04/2024,2.500\n' };
const SCORED = /^2024-04-03,2500(\.0)?$/;

const SPEC = { 'features.yaml': 'tables: { t: in.csv }\noutput: out.csv\n' };
const CLASSES = {
  'application.yaml': 'feature.dataset.transformer: Step\n',
  'config.json': JSON.stringify(configOf({ 'input.path': 'in.csv', 'output.path': 'out.csv' })),
  'step.mjs': 'export class Step { transform(config, dataset) { return dataset; } }\n',
};
const OWN_LOADER = {
  ...CLASSES,
  'application.yaml': `${CLASSES['application.yaml']}feature.dataLoader: Loader\n`,
  'loader.mjs': `export class Loader {
    async load(config, session) { return (await session.read('in.csv')).rename({ paid: 'amount' }); }
  }`,
};

const sample = (name: string) =>
  JSON.parse(readFileSync(new URL(`../fixtures/${name}`, import.meta.url), 'utf8'));
const fitTheSpec = async () => fitSpec(await loadSpec('features.yaml'));
const fitClasses = async () => (await runApplication('.')).state;

describe.each([
  ['a spec', SPEC, 'features.yaml', fitTheSpec, 'state-2.json'],
  ['classes', CLASSES, '.', fitClasses, 'application-state-v2.json'],
  ['classes with a loader', OWN_LOADER, '.', fitClasses, 'application-state-v2.json'],
])('an artifact of %s', (_, project, source, fit, stored) => {
  it('scores in the notations of fitting, also from the saved state of version 2', async () => {
    workIn({ ...project, ...TRAINING });
    const states = [await fit(), sample(stored)];
    write(SCORING);
    for (const state of states) {
      await runArtifact(await openArtifact(await packArtifact(source, { state })));
      expect(lines('out.csv')[1]).toMatch(SCORED);
    }
  });
});

it('a scorer of rows refuses a text that the notation of fitting would read otherwise', async () => {
  workIn({ ...CLASSES, ...TRAINING });
  const artifact = await openArtifact(await packArtifact('.', { state: await fitClasses() }));
  const scorer = await prepareArtifact(artifact);
  const score = (paid: unknown) => scorer.score({ input: [{ day: '2024-04-03', paid }] });
  await expect(score('2.500')).rejects.toThrow('"2.500" of column "paid" may have decimals');
  expect((await score(2.125)).get('paid', 0)).toBe(2.125);
});

it("keeps only the notations that a loader's files agree on", () => {
  const column = (name: string, notation: object) => ({ name, type: 'float', notation }) as const;
  const german = { decimal: ',', encoding: 'windows-1252' };
  const reads = [[column('a', german), column('b', german)], [column('b', { decimal: '.' })]];
  expect(agreedNotations(reads)).toEqual([column('a', { decimal: ',' })]);
});
