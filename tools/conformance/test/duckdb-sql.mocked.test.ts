// The DuckDB engine prefers the kernels. Here it uses its SQL, which is printed, and serves the largest keys.
import { DuckDbEngine } from '@featureloom/duckdb';
import { vi } from 'vitest';
import { asSources, describeConformance, testInfiniteTimes } from '../src/index.js';

vi.mock('../../../packages/sql/src/stream/choose-way.js', async () => {
  const { beyondSql } = await import('../../../packages/sql/src/stream/beyond-sql.js');
  return {
    chooseWay(node, { needed, session }) {
      const lacked = beyondSql(node, needed, session.dialect);
      return lacked ? { kind: 'stream', lacked } : { kind: 'sql' };
    },
  };
});

const open = (tables, timeZone) => DuckDbEngine.open({ tables: asSources(tables), timeZone });

describeConformance({ name: 'duckdb', open, randomPlans: 39 });
testInfiniteTimes(open);
