import { FeatureloomError, type Engine, type RunOptions } from '@featureloom/core/internal';
import type { EngineOpener } from '@featureloom/engine/internal';
import type { EngineName, EngineOptions } from '@featureloom/spec/internal';
import type { ColumnTable } from 'arquero';

type OpenOptions = Parameters<EngineOpener>[0] &
  Omit<EngineOptions, 'name'> &
  Pick<RunOptions, 'signal'>;

/** Each loads its package only when it is used, since that takes long. */
const OPENERS: Readonly<
  Record<EngineName, ((options: OpenOptions) => Promise<Engine<ColumnTable>>) | undefined>
> = {
  memory: undefined,
  async duckdb(options) {
    const { DuckDbEngine } = await import('@featureloom/duckdb');
    return DuckDbEngine.open(options);
  },
  async spark({ remote, ...options }) {
    if (remote === undefined) {
      throw new FeatureloomError('INVALID_OPTION', 'The spark engine has no address', {
        fix: 'Give "remote", as in --remote sc://localhost:15002.',
      });
    }
    const { SparkEngine } = await import('@featureloom/spark');
    return SparkEngine.open({ ...options, remote });
  },
};

/** Undefined for the engine that runs in this process. */
export function openerOf(
  { name, ...own }: EngineOptions,
  signal?: AbortSignal,
): EngineOpener | undefined {
  const open = OPENERS[name];
  return open && ((shared) => open({ ...own, ...shared, signal }));
}
