import { DuckDbEngine } from '@featureloom/duckdb';
import { describeConformance } from '../src/index.js';

describeConformance({
  name: 'duckdb',
  open: (tables, timeZone) =>
    DuckDbEngine.open({
      tables: new Map([...tables].map(([name, table]) => [name, { kind: 'memory', table }])),
      timeZone,
    }),
});
