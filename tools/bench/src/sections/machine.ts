import { createRequire } from 'node:module';
import { availableParallelism, cpus, totalmem } from 'node:os';
import { version as duckdbVersion } from '@duckdb/node-api';
import { pythonVersionOf } from '../measure/processes.js';

export function describeMachine(): string {
  const { dependencies } = createRequire(import.meta.url)('../../package.json') as {
    dependencies: Record<string, string>;
  };
  const versions = [
    `Node ${process.versions.node}`,
    `DuckDB ${duckdbVersion()}`,
    ...['nodejs-polars', 'arquero'].map((name) => `${name} ${dependencies[name]}`),
    ...['polars', 'duckdb', 'featuretools', 'statsmodels'].map(
      (name) => `${name} for Python ${pythonVersionOf(name) ?? 'not installed'}`,
    ),
  ];
  const memory = Math.round(totalmem() / 2 ** 30);
  return `${availableParallelism()} cores of ${cpus()[0].model}, ${memory} GiB. ${versions.join(', ')}.`;
}
