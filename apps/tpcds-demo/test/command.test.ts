import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readTable } from '@featureloom/io';
import { describe, expect, it } from 'vitest';
import { Store } from '../src/channels/store.js';
import { chooseEngine } from '../src/engines.js';
import { buildMasterTable } from '../src/master-table.js';
import { columnsOf, differences, temporaryFolder } from './fixtures.js';

const out = temporaryFolder();

function demo(...args: string[]) {
  const program = join(import.meta.dirname, '../dist/main.js');
  return spawnSync(process.execPath, [program, '--out', out, ...args], { encoding: 'utf8' });
}

describe('the demo command', () => {
  it('writes the tables and the report, and DuckDB gives the same numbers', async () => {
    const { status, stdout, stderr } = demo('--scale', '0.02');
    expect(stderr).not.toMatch(/Warning|Error/);
    expect(status).toBe(0);
    expect(stdout).toContain('STORE_3m_net_sales');
    const customers = await readTable(join(out, 'customers.parquet'));
    expect(customers.numRows()).toBe(200);
    expect(customers.numCols()).toBeGreaterThan(1000);
    expect(readFileSync(join(out, 'report.html'), 'utf8')).toContain('Churn of store customers');

    const engine = await chooseEngine('duckdb');
    const store = new Store({ folder: join(out, 'data'), snapshotDate: '2002-01-31', engine });
    expect(differences(customers, columnsOf(await buildMasterTable([store], 'customer')))).toEqual(
      [],
    );
  }, 180_000);

  it.each([
    [['--engine', 'spark'], 2, '--engine spark and --remote go together'],
    [['--data', out], 1, 'There is no table "date_dim"'],
  ])('refuses %j', (args, code, message) => {
    const { status, stderr } = demo(...args);
    expect([status, stderr]).toEqual([code, expect.stringContaining(message)]);
  });
});
