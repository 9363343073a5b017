import { checkChoice } from '@featureloom/core/internal';
import type { DuckDbEngine } from '@featureloom/duckdb';
import { chooseEngine } from '../run/engine-options.js';
import type { RunRequest } from '../run/run-setting.js';
import { withRun } from '../run/with-run.js';
import type { Spec } from '../spec/spec.js';
import { openBackend } from './node-backend.js';

export const DIALECTS = ['duckdb', 'spark'] as const;

/**
 * The SQL of a spec, with what its steps learn written into it. Types and learning come from Spark
 * where both the dialect and the engine are Spark, and otherwise from DuckDB.
 */
export async function specSql(
  spec: Spec,
  dialect: (typeof DIALECTS)[number],
  request: RunRequest = {},
): Promise<string> {
  checkChoice('dialect', dialect, DIALECTS);
  const chosen = chooseEngine(request.engine, spec.engine);
  const isUsable = chosen.name === 'duckdb' || (chosen.name === dialect && chosen.remote);
  const engine = isUsable ? chosen : 'duckdb';
  return withRun(spec, { ...request, engine }, openBackend, async (run) => {
    if (dialect === 'duckdb') return (run.tables.engine as DuckDbEngine).sql(run.plan);
    const { toSql } = await import('@featureloom/sql/internal');
    const { sparkSource } = await import('@featureloom/spark/internal');
    const sources = [...run.backend.sources].flatMap(([name, source]) => {
      const direct = sparkSource(source);
      if (direct) return [[name, direct] as const];
      const message = `Spark cannot read the table "${name}" as Featureloom does, so the SQL expects a table or view of that name.`;
      run.setting.onWarning({ code: 'TABLE_BY_NAME', message });
      return [];
    });
    return toSql(run.plan, { dialect, sources: new Map(sources) });
  });
}
