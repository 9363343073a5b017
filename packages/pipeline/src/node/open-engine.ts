import { FeatureloomError, quote } from '@featureloom/core/internal';
import type { Engine, RunOptions, TableSource, WritingEngine } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { MemoryEngine } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { checkEngine } from '../run/engine-options.js';
import type { EngineName, EngineOptions } from '../spec/spec.js';
import { withoutPlace } from './spec-files.js';
import type { Source } from './spec-files.js';

export interface EngineSettings extends Pick<RunOptions, 'onWarning' | 'signal'> {
  readonly timeZone?: string;
}

/**
 * Opens an engine by name over some tables. The caller closes it.
 *
 * @example
 * const data = new Data({ engine: (options) => openEngine({ name: 'duckdb', memoryLimit: '2GB' }, options) });
 */
export async function openEngine(
  engine: EngineName | EngineOptions,
  {
    tables,
    ...settings
  }: EngineSettings & { readonly tables: ReadonlyMap<string, TableSource<TableInput>> },
): Promise<Engine<ColumnTable>> {
  const options = checkEngine(engine);
  const sources = tables as ReadonlyMap<string, Source>;
  if (options.name !== 'memory') return openSqlEngine(options, sources, settings);
  const loaded = new Map<string, TableInput>();
  for (const [name, source] of sources) loaded.set(name, await load(source, settings));
  return new MemoryEngine(loaded, { threads: options.threads });
}

async function load(source: Source, settings: EngineSettings): Promise<TableInput> {
  if (source.kind === 'memory') return source.table;
  if (source.kind === 'catalog') {
    const problem = `The catalog table ${quote(source.name)} needs the spark engine`;
    throw new FeatureloomError('INVALID_OPTION', problem, { fix: 'Use that engine, or a file.' });
  }
  const { readTable } = await import('@featureloom/io');
  return readTable(source.path, { ...withoutPlace(source), ...settings });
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
