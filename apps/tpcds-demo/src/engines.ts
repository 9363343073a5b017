import type { EngineOpener } from '@featureloom/data';

export const ENGINE_NAMES = ['memory', 'duckdb', 'spark'] as const;

/** The one thing that changes when the data outgrows this process. Spark needs `remote`. */
export async function chooseEngine(
  name: (typeof ENGINE_NAMES)[number],
  remote = '',
): Promise<EngineOpener | undefined> {
  switch (name) {
    case 'memory':
      return undefined;
    case 'duckdb': {
      const { DuckDbEngine } = await import('@featureloom/duckdb');
      return (options) => DuckDbEngine.open(options);
    }
    case 'spark': {
      const { SparkEngine } = await import('@featureloom/spark');
      return (options) => SparkEngine.open({ ...options, remote });
    }
  }
}
