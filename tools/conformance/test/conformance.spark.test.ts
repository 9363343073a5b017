import { SparkEngine } from '@featureloom/spark';
import { openSession } from '@featureloom/spark/internal';
import { describe, onTestFinished, vi } from 'vitest';
import { asSources, describeConformance, testCrowdedKeys, testSteps } from '../src/index.js';
import { testOwnFunctions, testPrintedSql, testSpecs, testStateMoves } from '../src/index.js';

vi.setConfig({ testTimeout: 300_000 });

const remote = process.env.SPARK_REMOTE!;
const open = (tables, timeZone) =>
  SparkEngine.open({ remote, tables: asSources(tables), timeZone });

describeConformance({ name: 'spark', randomPlans: 13, open });

describe('spark: a crowded key', () => testCrowdedKeys(open, true));

describe('spark: specs', () => {
  testSpecs({ name: 'spark', remote });
  testSteps({ name: 'spark', remote });
  testStateMoves({ name: 'spark', remote }, [{ name: 'memory' }, { name: 'duckdb' }]);
});

describe("spark: a user's JavaScript", () => testOwnFunctions(open));

const ODD_SETTINGS = {
  'spark.sql.session.timeZone': 'Pacific/Chatham',
  'spark.sql.ansi.enabled': 'false',
  'spark.sql.caseSensitive': 'true',
  'spark.sql.legacy.statisticalAggregate': 'true',
  'spark.sql.timestampType': 'TIMESTAMP_NTZ',
};

describe('spark: printed SQL, in a session with odd settings', () =>
  testPrintedSql('spark', async (sql) => {
    const session = await openSession(remote);
    onTestFinished(() => session.close());
    await session.configure(ODD_SETTINGS);
    const parts = [];
    for await (const part of session.query(sql)) parts.push(part);
    return parts[0].concat(...parts.slice(1));
  }));
