import { SparkEngine } from '@featureloom/spark';
import { vi } from 'vitest';
import { describeConformance } from '../src/index.js';

vi.setConfig({ testTimeout: 180_000 });

describeConformance({
  name: 'spark',
  randomPlans: 10,
  open: (tables, timeZone) =>
    SparkEngine.open({
      remote: process.env.SPARK_REMOTE!,
      tables: new Map([...tables].map(([name, table]) => [name, { kind: 'memory', table }])),
      timeZone,
    }),
});
