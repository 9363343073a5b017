import { FeatureloomError } from '@featureloom/core/internal';
import type { RunOptions, WritingEngine } from '@featureloom/core/internal';
import type { ColumnTable } from 'arquero';
import type { EngineOptions } from '../spec/spec.js';
import type { Source } from './spec-files.js';

export interface EngineSettings extends Pick<RunOptions, 'onWarning' | 'signal'> {
  readonly timeZone?: string;
}

/** Loads DuckDB or Spark only now, since either takes long to load. */
export async function openSqlEngine(
  { name, ...options }: EngineOptions,
  tables: ReadonlyMap<string, Source>,
  { timeZone, onWarning, signal }: EngineSettings,
): Promise<WritingEngine<ColumnTable>> {
  const shared = { ...options, tables, timeZone, onWarning, signal };
  if (name === 'duckdb') {
    const { DuckDbEngine } = await import('@featureloom/duckdb');
    return DuckDbEngine.open(shared);
  }
  if (options.remote === undefined) {
    throw new FeatureloomError('INVALID_OPTION', 'The spark engine has no address', {
      fix: 'Give "remote", as in --remote sc://localhost:15002.',
    });
  }
  const { SparkEngine } = await import('@featureloom/spark');
  return SparkEngine.open({ ...shared, remote: options.remote });
}
