import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Warning } from '@featureloom/core';
import type { TableInput } from '@featureloom/engine';
import { rowsOf, toRelation, toTable } from '@featureloom/engine/internal';
import { writeTable } from '@featureloom/io';
import { openDatabase, sqlText } from '@featureloom/io/internal';
import { fitSpec, runSpec, transformSpec } from '@featureloom/pipeline';
import type { EngineOptions, FittedState, Spec } from '@featureloom/pipeline';
import { specSql } from '@featureloom/pipeline/internal';
import { expect, onTestFinished, test } from 'vitest';
import { differences, tableOf } from './harness.js';
import type { Outcome } from './harness.js';
import { FITTED_SPEC, OTHER_SPECS, SQL_SPECS, salesOf } from './spec-cases.js';

const tables = { sales: salesOf(1) };
const onWarning = (): void => undefined;

function expectSameTable(actual: TableInput, expected: TableInput): void {
  const [got, wanted] = [actual, expected].map((table): Outcome => {
    const relation = toRelation(table);
    return { schema: relation.schema, rows: rowsOf(toTable(relation)), warnings: [] };
  });
  expect(wanted.rows.length).toBeGreaterThan(0);
  expect(got.schema).toEqual(wanted.schema);
  expect(differences(got, wanted)).toEqual([]);
}

/** A spec gives the in-process table when only its engine changes. */
export function testSpecs(engine: EngineOptions): void {
  test.each(Object.entries({ ...SQL_SPECS, ...OTHER_SPECS }))('%s', async (_, spec) => {
    const warnings: Warning[] = [];
    const result = await runSpec(spec, { tables, engine, onWarning: (one) => warnings.push(one) });
    expectSameTable(result, await runSpec(spec, { tables, onWarning }));
    const streamed = warnings.filter(({ code }) => code === 'STREAMED_STEP');
    const seriesSteps = spec.steps!.filter((step) => step.decompose ?? step.autocorrelation);
    expect(streamed).toHaveLength(seriesSteps.length);
  });
}

/** State that one engine fits scores new rows on the others, and theirs does on it. */
export function testStateMoves(engine: EngineOptions, others: readonly EngineOptions[]): void {
  test(`state moves between ${engine.name} and ${others.map(({ name }) => name).join(', ')}`, async () => {
    const fitOn = async (where: EngineOptions): Promise<FittedState> => {
      const state = await fitSpec(FITTED_SPEC, { tables, engine: where, onWarning });
      return JSON.parse(JSON.stringify(state)) as FittedState;
    };
    const fresh = { tables: { sales: salesOf(2) }, onWarning };
    const score = (state: FittedState, where: EngineOptions): Promise<TableInput> =>
      transformSpec(FITTED_SPEC, state, { ...fresh, engine: where });
    const expected = await score(await fitOn({ name: 'memory' }), { name: 'memory' });
    const state = await fitOn(engine);
    for (const other of others) {
      expectSameTable(await score(state, other), expected);
      expectSameTable(await score(await fitOn(other), engine), expected);
    }
  });
}

/** The text of `featureloom sql` runs in a session that we did not set up. */
export function testPrintedSql(
  dialect: 'duckdb' | 'spark',
  run: (sql: string, folder: string) => Promise<TableInput>,
): void {
  const specs = { ...SQL_SPECS, 'fitted steps': FITTED_SPEC };
  test.each(Object.entries(specs))('%s', async (_, steps) => {
    const folder = temporaryFolder();
    const path = join(folder, "o'hare sales.parquet");
    await writeTable(tables.sales, path);
    const spec: Spec = { ...steps, tables: { sales: path } };
    const sql = await specSql(spec, dialect, { onWarning });
    expectSameTable(await run(sql, folder), await runSpec(spec, { onWarning }));
  });

  test("stored times without a zone are wall time in the spec's", async () => {
    const folder = temporaryFolder();
    const path = join(folder, 'wall.parquet');
    const times = "'2024-03-10 02:30', '2024-11-03 01:30:00.000001', '1969-12-31 12:00', NULL";
    const database = await openDatabase();
    await database.run(`COPY (SELECT unnest([${times}])::TIMESTAMP AS t) TO ${sqlText(path)}`);
    database.close();
    const sql = await specSql({ timeZone: 'America/New_York', tables: { path } }, dialect);
    const instants = ['2024-03-10T07:30Z', '2024-11-03T05:30:00.000001Z', '1969-12-31T17:00Z'];
    expectSameTable(await run(sql, folder), tableOf({ t: ['timestamp', [...instants, null]] }));
  });
}

/** A folder that lasts for one test. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'featureloom-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}
