import { existsSync, readFileSync, readdirSync, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ConfigProperties, runApplication } from '../../src/node/index.js';
import {
  CLASS_FEATURES,
  CLASS_PROJECT,
  CLASS_SCORES,
  NEW_STAFF,
  configOf,
  lines,
  warningLog,
  workIn,
  write,
} from './projects.js';

/** The loader leaves a mark, which tells whether any work was done. */
const OWN_CLASSES = {
  ...CLASS_PROJECT,
  'config.json': JSON.stringify(
    configOf({ datasetId: 'staff', factor: 2, fill: 'pay', to: 'saved.csv' }),
  ),
  'application.yaml': `${CLASS_PROJECT['application.yaml']}feature.dataLoader: Loader\nfeature.dataSaver: Saver\n`,
  'src/ends.cjs': `const { writeFileSync } = require('node:fs');
class Loader {
  async load(configProperties, session) {
    writeFileSync('loaded', '');
    return session.read(configProperties.get('datasetId') + '.csv');
  }
}
class Saver {
  check(configProperties) { configProperties.get('to'); }
  save(configProperties, dataset, session) { return session.write(dataset, configProperties.get('to')); }
}
module.exports = { Loader, Saver };
`,
};

const transformer = (body: string) => ({
  'application.yaml': 'feature.dataset.transformer: Step',
  'config.json': JSON.stringify(configOf({ 'input.path': 'in.csv', 'output.path': 'out.csv' })),
  'step.ts': `export class Step {\n  async transform(config: any, dataset: any) {\n    ${body}\n  }\n}\n`,
});

describe('runApplication', () => {
  it.each([{ tables: { input: 'today.csv' } }, { set: { 'input.partitions': '{ office: [a] }' } }])(
    'saves nothing where the loader ignores %j',
    async (choice) => {
      workIn(OWN_CLASSES);
      await expect(runApplication('.', choice)).rejects.toThrow('which "Loader" has not read');
      expect(existsSync('saved.csv')).toBe(false);
    },
  );

  it('runs the four classes in order, and records the run', async () => {
    workIn(OWN_CLASSES);
    const { manifest } = await runApplication('.');
    expect(lines('saved.csv')).toEqual(CLASS_FEATURES);
    expect(manifest).toMatchObject({
      command: 'run',
      classes: { dataLoader: 'Loader', dataSaver: 'Saver' },
      inputs: [{ rowCount: 4, files: [{ path: resolve('staff.csv') }] }],
      output: { location: resolve('saved.csv'), rowCount: 4, columnCount: 2 },
    });
  });

  it('lets an output replace the saver, or go beside it', async () => {
    workIn(OWN_CLASSES);
    await runApplication('.', { output: 'a.csv' });
    expect([existsSync('a.csv'), existsSync('saved.csv')]).toEqual([true, false]);
    await runApplication('.', { output: 'b.csv', keepSaver: true });
    expect([lines('b.csv'), lines('saved.csv')]).toEqual([CLASS_FEATURES, CLASS_FEATURES]);
  });

  it('scores with the saved state of version 1, whatever loader and comments it has now', async () => {
    const commented = `// A note.\n${CLASS_PROJECT['src/scaler.ts']}`;
    workIn({ ...OWN_CLASSES, 'staff.csv': NEW_STAFF, 'src/scaler.ts': commented });
    const sample = new URL('../fixtures/application-state-v1.json', import.meta.url);
    await runApplication('.', { state: JSON.parse(readFileSync(sample, 'utf8')) });
    expect(lines('saved.csv')).toEqual(CLASS_SCORES);
  });

  it('scores text that looks like numbers as the text that it was fitted with', async () => {
    workIn({ ...transformer('return dataset;'), 'in.csv': 'code\n1.10\nA\n' });
    const { state } = await runApplication('.');
    write({ 'in.csv': 'code\n1.10\n' });
    await runApplication('.', { state });
    expect(lines('out.csv')).toEqual(['code', '1.10']);
  });

  it('warns of a property that changed for the transformer, or that nobody read', async () => {
    workIn(CLASS_PROJECT);
    const { state } = await runApplication('.');
    const { warnings, onWarning } = warningLog();
    await runApplication('.', { state, set: { factor: 3, facter: 3 }, onWarning });
    expect(warnings.map(({ code }) => code)).toEqual(['PROPERTY_CHANGED', 'UNUSED_PROPERTY']);
  });

  it('gives the built-in classes the options of files', async () => {
    workIn({ ...transformer('return dataset;'), 'in.csv': 'a;b\n1;2,5\n' });
    const set = {
      ...{ 'input.decimal': ',', 'input.types': '{ a: string }', 'output.path': 'parts' },
      ...{ 'output.partitionBy': 'a', 'output.format': 'csv' },
    };
    await runApplication('.', { set });
    expect(lines(`parts/a=1/${readdirSync('parts/a=1')[0]}`)).toEqual(['b', '2.5']);
  });

  it("gives a failure the line of the user's own file", async () => {
    workIn({ ...transformer('return dataset.nothing.length;'), 'in.csv': 'a\n1\n' });
    await expect(runApplication('.')).rejects.toThrow(
      /^Step.transform failed: .* in step.ts, line 3/,
    );
    write(transformer('dataset.numRows();'));
    await expect(runApplication('.')).rejects.toThrow('Return one Arquero or Arrow table');
  });

  it('runs a pipeline that cannot be saved, and gives no state', async () => {
    workIn({
      ...transformer('return dataset;'),
      'in.csv': 'a\n1\n',
      'application.yaml': 'feature: { pipeline: { class: "./own.js#Own" } }',
      'own.js': `import { Pipeline } from '@featureloom/transforms';
        const stage = { fit: () => ({ transform: (table) => table }) };
        export const Own = class { createPipeline = () => new Pipeline({ stages: [stage] }); };`,
    });
    expect((await runApplication('.')).state).toBeUndefined();
    expect(lines('out.csv')).toEqual(['a', '1']);
  });

  it("bundles text files and packages, and lends the host's Arquero", async () => {
    workIn({
      ...transformer(`const [{ table }, name, { size }] = await Promise.all([
        import('arquero'), import('./name.txt'), import('sizes')]);
        return table({ name: [name.default], size: [size] });`),
      'in.csv': 'a\n1\n',
      'name.txt': Buffer.from('\uFEFFZoë', 'utf16le'),
      'node_modules/sizes/index.js': 'exports.size = "large";',
    });
    await runApplication('.');
    expect(lines('out.csv')).toEqual(['name,size', 'Zoë,large']);
  });

  it.each(['staff.csv', 'config.json'])('never writes over %s', async (to) => {
    workIn(OWN_CLASSES);
    await expect(runApplication('.', { set: { to } })).rejects.toThrow('would overwrite the input');
  });
});

describe('the application file and the configuration', () => {
  const properties =
    '# Données\nfeature.dataset.transformer = Sca\\\n    ler  \n! more\nfeature.pipeline.class:Filler\n';
  const config = JSON.stringify(
    [
      { name: 'train', parameters: [{ key: 'factor', value: '9' }] },
      ...configOf({
        'input.path': 'staff.csv',
        'output.path': 'été.csv',
        factor: '2',
        fill: 'pay',
      }),
    ],
    null,
    '\t',
  );

  it.each([
    ['UTF-8 with a mark and CRLF', (text: string) => `\uFEFF${text.replace(/\n/g, '\r\n')}`],
    [
      'UTF-16 and CR',
      (text: string) => Buffer.from(`\uFEFF${text.replace(/\n/g, '\r')}`, 'utf16le'),
    ],
    ['Windows-1252', (text: string) => Buffer.from(text, 'latin1')],
  ])('are read in %s', async (_, encode) => {
    workIn({
      ...CLASS_PROJECT,
      'application.properties': encode(properties),
      'config.json': encode(config),
    });
    rmSync('application.yaml');
    await runApplication('.', { onWarning: () => undefined });
    expect(lines('été.csv')).toEqual(CLASS_FEATURES);
  });

  it("takes the swapped keys of Adobe's sample, with a warning", async () => {
    const swapped = `feature.pipeline.class=Loader
feature.dataset.transformer=Scaler
feature.dataLoader=Filler
feature.dataSaver=Saver`;
    workIn({ ...OWN_CLASSES, 'application.properties': swapped });
    const { warnings, onWarning } = warningLog();
    await runApplication('application.properties', { onWarning });
    expect(lines('saved.csv')).toEqual(CLASS_FEATURES);
    expect(warnings.map(({ code }) => code)).toEqual(['SWAPPED_CLASSES']);
  });

  const yaml = (from: string, to: string) => ({
    'application.yaml': OWN_CLASSES['application.yaml'].replace(from, to),
  });
  const twice = [
    { key: 'a', value: 1 },
    { key: 'a', value: 2 },
  ];

  it.each([
    ['a missing class', yaml(': Saver', ': Savr'), 'Did you mean "Saver"?'],
    ['a misspelt key', yaml('dataSaver', 'datasaver'), 'application.yaml, line 4'],
    ['a class in the wrong part', yaml(': Saver', ': Scaler'), 'belongs under feature.dataset'],
    ['no class for features', { 'application.yaml': 'feature.dataLoader: Loader' }, 'No class'],
    ['two application files', { 'application.properties': '' }, 'Name the file to use'],
    ['two classes of a name', { 'old.js': 'export class Saver {}' }, './old.js#Saver'],
    ['a class without export', { 'src/scaler.ts': 'export {};\nclass Scaler {}' }, 'Put "export"'],
    ['a syntax error', { 'src/columns.ts': '\nexport const = 1' }, 'src/columns.ts, line 2'],
    [
      'a map as configuration',
      { 'config.json': '{ "a": 1 }' },
      'no list of sections in config.json',
    ],
    ['broken JSON', { 'config.json': '[{ "name": ' }, 'config.json, line 1'],
    [
      'a key twice',
      { 'config.json': JSON.stringify([{ name: 'fp', parameters: twice }]) },
      '"a" is given twice',
    ],
    [
      "the factory's missing property",
      { 'config.json': '[]' },
      '"fill" is missing in Filler.getParamMap',
    ],
    [
      "the saver's",
      { 'config.json': JSON.stringify(configOf({ fill: 'pay' })) },
      '"to" is missing',
    ],
  ])('refuse %s before any work', async (_, changes, message) => {
    workIn({ ...OWN_CLASSES, ...changes });
    await expect(runApplication('.')).rejects.toThrow(message);
    expect(existsSync('loaded')).toBe(false);
  });

  it('refuse state from other classes or a spec, and wrong options of files', async () => {
    workIn(OWN_CLASSES);
    const { state } = await runApplication('.');
    rmSync('loaded');
    write({
      'src/columns.ts': `export const COLUMNS = ['pay'];`,
      ...yaml('feature.dataSaver: Saver', ''),
    });
    const refusals = [
      [{ state }, 'fitted with other classes'],
      [{ state: { format: 'featureloom-state' } }, 'fitted with a spec'],
      [{}, '"output.path" is missing'],
      [{ set: { 'output.path': 'a.doc' } }, 'does not tell the format'],
      [{ set: { 'output.formt': 'csv' } }, 'Did you mean "format"?'],
      [{ set: { timeZone: 'Mars' } }, '"Mars"'],
    ] as const;
    for (const [options, message] of refusals) {
      await expect(runApplication('.', options)).rejects.toThrow(message);
    }
    expect(existsSync('loaded')).toBe(false);
  });
});

describe('ConfigProperties', () => {
  const properties = new ConfigProperties({ size: '1e3', on: 'False', names: 'a, b', empty: '' });

  it('gives each value as the kind asked for, or the default', () => {
    expect(properties.getNumber('size')).toBe(1000);
    expect(properties.getBoolean('on', true)).toBe(false);
    expect(properties.getList('names')).toEqual(['a', 'b']);
    expect(properties.get('constructor', 'none')).toBe('none');
  });

  it('never guesses', () => {
    expect(() => properties.getNumber('empty', 1)).toThrow('Give a number');
    expect(() => properties.getBoolean('size')).toThrow('true or false');
    expect(() => properties.get('sise')).toThrow('Did you mean "size"?');
  });
});
