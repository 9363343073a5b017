// Every way in, as a function from a definition and its events to a table.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Data } from '@featureloom/data';
import { fileTable } from '@featureloom/data/node';
import { DuckDbEngine } from '@featureloom/duckdb';
import { FeatureFactory, FeatureSet, appendFeatures } from '@featureloom/features';
import { readTable } from '@featureloom/io';
import { categoryMultiplier, timeMultiplier } from '@featureloom/multipliers';
import { fitSpec, prepareSpec, runSpec } from '@featureloom/pipeline';
import { runApplication } from '@featureloom/pipeline/node';
import { Pipeline, window } from '@featureloom/transforms';
import { runCommand } from '../../../../apps/cli/src/program.js';
import { newFolder, packSpec } from '../../../../apps/server/test/harness.js';

function featuresOf({ features, windows, aisles }) {
  const set = windows
    ? new FeatureSet(features).multiply(timeMultiplier(windows))
    : new FeatureSet(features);
  return aisles ? set.multiply(categoryMultiplier({ aisle: aisles })) : set;
}

function specOf({ timeZone, before, options, features, windows, aisles }, path?) {
  const aggregate = {
    by: ['id'],
    ...options,
    features,
    windows,
    categories: aisles && { aisle: aisles },
  };
  const steps = [...(before ? [{ window: before }] : []), { aggregate }];
  return JSON.parse(JSON.stringify({ timeZone, tables: path && { events: path }, steps }));
}

const optionsOf = ({ options, timeZone }, onWarning) => ({ ...options, timeZone, onWarning });
const prepared = ({ before, timeZone }, table) =>
  before ? window(table, before, { timeZone }) : table;

function onCore(definition, table, onWarning, engine?) {
  const core = new Data({ engine }).addCore('events', table).getCore('events');
  return appendFeatures(core, 'id', featuresOf(definition), optionsOf(definition, onWarning));
}

const onDuckDb = (options) => DuckDbEngine.open(options);

/** These take a table in memory. */
export const ON_TABLES = {
  'a function': (definition, table, onWarning) =>
    appendFeatures(
      prepared(definition, table),
      'id',
      featuresOf(definition),
      optionsOf(definition, onWarning),
    ),
  "a function after Arquero's verbs": (definition, table, onWarning) => {
    const events = prepared(definition, table)
      .filter(() => true)
      .relocate('aisle', { before: 'id' });
    return new FeatureFactory(optionsOf(definition, onWarning)).appendFeatures(
      events,
      'id',
      featuresOf(definition),
    );
  },
  stages: (definition, table, onWarning) => {
    const last = (events, options) =>
      appendFeatures(events, 'id', featuresOf(definition), { ...definition.options, ...options });
    const stages = [(events) => prepared(definition, events), last];
    return new Pipeline({ stages }).fitTransform(table, {
      timeZone: definition.timeZone,
      onWarning,
    }).table;
  },
  'a core': (definition, table, onWarning) =>
    onCore(definition, prepared(definition, table), onWarning),
  'a core on DuckDB': (definition, table, onWarning) =>
    onCore(definition, prepared(definition, table), onWarning, onDuckDb),
  'a spec': (definition, events, onWarning) =>
    runSpec(specOf(definition), { tables: { events }, onWarning }),
  'a spec after a function': (definition, table, onWarning) =>
    runSpec(specOf({ ...definition, before: undefined }), {
      tables: { events: prepared(definition, table) },
      onWarning,
    }),
  'a spec on DuckDB': (definition, events, onWarning) =>
    runSpec(specOf(definition), { tables: { events }, engine: 'duckdb', onWarning }),
};

/** A core has no window step, so that one runs on what it loads. */
async function onFileCore(definition, path, onWarning, engine?) {
  if (!definition.before) return onCore(definition, fileTable(path), onWarning, engine);
  const loaded = await new Data({ engine })
    .addCore('events', fileTable(path))
    .getCore('events')
    .load();
  return onCore(definition, prepared(definition, loaded), onWarning, engine);
}

async function resultIn(folder, warnings, onWarning) {
  warnings.forEach(onWarning);
  return readTable(join(folder, 'out.parquet'));
}

const CLASSES = `
  import { FeatureSet, appendFeatures } from '@featureloom/features';
  import { categoryMultiplier, timeMultiplier } from '@featureloom/multipliers';
  import { window } from '@featureloom/transforms';
  export class Features {
    transform(properties, table, { timeZone, onWarning }) {
      const { before, options, features, windows, aisles } = JSON.parse(properties.get('definition'));
      let set = new FeatureSet(features);
      if (windows) set = set.multiply(timeMultiplier(windows));
      if (aisles) set = set.multiply(categoryMultiplier({ aisle: aisles }));
      return appendFeatures(before ? window(table, before) : table, 'id', set, { ...options, timeZone, onWarning });
    }
  }`;

/** These take the path of a file. */
export const ON_FILES = {
  'a core': (definition, path, onWarning) => onFileCore(definition, path, onWarning),
  'a core on DuckDB': (definition, path, onWarning) =>
    onFileCore(definition, path, onWarning, onDuckDb),
  'a spec': (definition, path, onWarning) => runSpec(specOf(definition, path), { onWarning }),
  'a spec on DuckDB': (definition, path, onWarning) =>
    runSpec(specOf(definition, path), { engine: 'duckdb', onWarning }),
  async 'the command'(definition, path, onWarning) {
    const folder = newFolder({ 'spec.json': JSON.stringify(specOf(definition, path)) });
    const [spec, output, manifest] = ['spec.json', 'out.parquet', 'run.json'].map((name) =>
      join(folder, name),
    );
    await runCommand(['run', spec, '--quiet', '--output', output, '--manifest', manifest]);
    return resultIn(folder, JSON.parse(readFileSync(manifest, 'utf8')).warnings, onWarning);
  },
  async classes(definition, path, onWarning) {
    const folder = newFolder({
      'application.yaml': 'feature.dataset.transformer: Features',
      'classes.js': CLASSES,
    });
    const set = { definition, timeZone: definition.timeZone };
    await runApplication(folder, {
      set,
      tables: { input: path },
      output: join(folder, 'out.parquet'),
      onWarning,
    });
    return resultIn(folder, [], onWarning);
  },
};

/** A scorer takes rows, and gives no labels. */
export async function onScorer(definition, table, rows, onWarning) {
  const spec = specOf(definition);
  const state = await fitSpec(spec, { tables: { events: table }, onWarning: () => {} });
  return (await prepareSpec(spec, state, { scored: ['events'], onWarning: () => {} })).score(
    { events: rows },
    { onWarning },
  );
}

/** `name` is a file in the server's folder. */
export async function onServer(server, definition, name, onWarning) {
  const instance = await server.instanceOf(await packSpec(specOf(definition, name)));
  const run = await server.run(instance, { format: 'parquet' });
  const folder = newFolder();
  writeFileSync(
    join(folder, 'out.parquet'),
    (await server.call('GET', `/runs/${run.id}/result`)).bytes,
  );
  return resultIn(folder, run.warnings, onWarning);
}
