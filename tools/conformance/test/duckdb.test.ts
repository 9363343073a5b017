import { join } from 'node:path';
import { DuckDBInstance } from '@duckdb/node-api';
import { DuckDbEngine } from '@featureloom/duckdb';
import { readTable } from '@featureloom/io';
import { describe } from 'vitest';
import {
  asSources,
  describeConformance,
  testCrowdedKeys,
  testSteps,
  testInfiniteTimes,
} from '../src/index.js';
import { testOwnFunctions, testPrintedSql, testSpecs, testStateMoves } from '../src/index.js';

const open = (tables, timeZone) => DuckDbEngine.open({ tables: asSources(tables), timeZone });

describeConformance({ name: 'duckdb', open, randomPlans: 13 });
testCrowdedKeys(open, false);
testInfiniteTimes(open);

describe('duckdb: specs', () => {
  testSpecs({ name: 'duckdb' });
  testSteps({ name: 'duckdb' });
  testStateMoves({ name: 'duckdb' }, [{ name: 'memory' }]);
});

describe("duckdb: a user's JavaScript", () => testOwnFunctions(open));

const ODD_SETTINGS = `SET TimeZone = 'Pacific/Chatham'; SET integer_division = true;
  SET default_order = 'DESC'; SET default_null_order = 'NULLS_FIRST'`;

describe('duckdb: printed SQL, in a session with odd settings', () =>
  testPrintedSql('duckdb', async (sql, folder) => {
    const instance = await DuckDBInstance.create();
    const connection = await instance.connect();
    const path = join(folder, 'result.parquet');
    await connection.run(`${ODD_SETTINGS}; COPY (${sql}) TO '${path}'`);
    connection.closeSync();
    instance.closeSync();
    return readTable(path);
  }));
