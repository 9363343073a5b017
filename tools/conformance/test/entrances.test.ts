// One definition gives the oracle's values and types, and the same warnings, through every entrance.
import { join } from 'node:path';
import { Data } from '@featureloom/data';
import { fileTable } from '@featureloom/data/node';
import { schemaOf } from '@featureloom/engine';
import { rowsOf } from '@featureloom/engine/internal';
import { appendFeatures } from '@featureloom/features';
import { readTable, writeTable } from '@featureloom/io';
import { runSpec } from '@featureloom/pipeline';
import { from } from 'arquero';
import { beforeAll, describe, expect, it } from 'vitest';
import { newFolder, serve, usesServers } from '../../../apps/server/test/harness.js';
import { differences } from '../src/harness.js';
import { DEFINITIONS, EVENTS, expectedOf } from './entrances/definitions.js';
import { ON_FILES, ON_TABLES, onScorer, onServer } from './entrances/entrances.js';

usesServers();

const table = from(EVENTS);
const csv = [Object.keys(EVENTS[0]), ...EVENTS.map(Object.values)]
  .map((cells) => cells.join())
  .join('\n');
const folder = newFolder({ 'files/events.csv': csv });
let server;

beforeAll(async () => {
  server = await serve(folder);
});

async function outcomeOf(run) {
  const warnings = [];
  const result = await run(({ code, message }) => warnings.push({ code, message }));
  warnings.sort((left, right) => left.code.localeCompare(right.code));
  return { schema: schemaOf(result), rows: rowsOf(result), warnings };
}

describe.each(Object.entries(DEFINITIONS))('%s', (title, definition) => {
  const expected = expectedOf(definition);
  const paths = {
    CSV: join(folder, 'files/events.csv'),
    Parquet: join(folder, `files/${title}.parquet`),
  };
  let warnings;

  beforeAll(async () => {
    await writeTable(await readTable(paths.CSV, { timeZone: definition.timeZone }), paths.Parquet);
    ({ warnings } = await outcomeOf((onWarning) =>
      ON_TABLES['a function'](definition, table, onWarning),
    ));
  });

  async function expectOutcome(run) {
    const outcome = await outcomeOf(run);
    expect(outcome.schema).toEqual(expected.schema);
    expect(differences(outcome, expected)).toEqual([]);
    expect(outcome.warnings.map(({ code }) => code)).toEqual(definition.warnings);
    expect(outcome.warnings).toEqual(warnings);
  }

  it.each(Object.entries(ON_TABLES))('through %s, on a table', (_, run) =>
    expectOutcome((onWarning) => run(definition, table, onWarning)),
  );

  describe.each(Object.entries(paths))('on %s', (_, path) => {
    it.each(Object.entries(ON_FILES))('through %s', (_, run) =>
      expectOutcome((onWarning) => run(definition, path, onWarning)),
    );
  });

  if (!definition.options.labels) {
    it('through a scorer', () =>
      expectOutcome((onWarning) => onScorer(definition, table, EVENTS, onWarning)));
  }

  // Each run starts a process, so the server gets the definitions with the most columns and warnings.
  if (definition.aisles) {
    it('through the server', () =>
      expectOutcome((onWarning) => onServer(server, definition, 'events.csv', onWarning)));
  }
});

describe('a file is read by its use, through a core as through a spec', () => {
  const options = { time: 'day', snapshot: '2024-01-31' };
  const both = (text, features) => {
    const path = join(newFolder({ 'events.csv': text }), 'events.csv');
    const core = new Data().addCore('events', fileTable(path)).getCore('events');
    const spec = {
      tables: { events: path },
      steps: [{ aggregate: { by: ['id'], features, ...options } }],
    };
    return [
      () => outcomeOf((onWarning) => runSpec(spec, { onWarning })),
      () =>
        outcomeOf((onWarning) => appendFeatures(core, 'id', features, { ...options, onWarning })),
    ];
  };
  const dashed =
    'id,day,amount\na,2024-01-01,9\na,2024-01-02,10\na,2024-01-03,11\na,2024-01-04,-\n';

  it('digits are a day where a time is needed', async () => {
    for (const run of both('id,day,amount\na,20240101,9\na,20240201,10\n', {
      top: { agg: 'max', of: 'amount' },
    })) {
      expect(await run()).toMatchObject({ rows: [['a', 9]], warnings: [] });
    }
  });

  it('a word among numbers draws a warning at each call where it changes a maximum', async () => {
    const [bySpec, byCore] = both(dashed, { top: { agg: 'max', of: 'amount' } });
    const outcome = await bySpec();
    expect(outcome.warnings.map(({ code }) => code)).toContain('NUMBERS_AS_TEXT');
    expect([await byCore(), await byCore()]).toEqual([outcome, outcome]);
  });

  it('a word among numbers stops a sum, with its line', async () => {
    for (const run of both(dashed, { total: { agg: 'sum', of: 'amount' } }))
      await expect(run()).rejects.toThrow(/line 5/i);
  });
});
