import { checkChoice, type Plan } from '@featureloom/core/internal';
import type { DuckDbEngine } from '@featureloom/duckdb';
import { finish } from '@featureloom/engine/internal';
import { ENGINES, chooseEngine, withSpecRun } from '@featureloom/spec/internal';
import type { Spec, SpecOptionsWithState, SpecRun } from '@featureloom/spec/internal';
import { hostOf, type NodeHost } from './node-host.js';

const WRITERS = {
  async duckdb({ runner }: SpecRun, plan: Plan): Promise<string> {
    return ((await finish(runner.engine.open())) as DuckDbEngine).sql(plan);
  },
  async spark({ runner, host }: SpecRun<NodeHost>, plan: Plan): Promise<string> {
    const { toSql } = await import('@featureloom/sql/internal');
    const { sparkSource } = await import('@featureloom/spark/internal');
    const sources = runner.tables.all.flatMap(({ name }) => {
      const direct = host.sources.has(name) && sparkSource(host.sources.get(name)!);
      if (direct) return [[name, direct] as const];
      const message = `Spark cannot read the table "${name}" as Featureloom does, so the SQL expects a table or view of that name.`;
      runner.log.warn({ code: 'TABLE_BY_NAME', message });
      return [];
    });
    return toSql(plan, { dialect: 'spark', sources: new Map(sources) });
  },
};

/**
 * The SQL of a spec, with what its steps learn written into it. Types and learning come from Spark
 * where both the dialect and the engine are Spark, and otherwise from DuckDB.
 */
export async function specSql(
  spec: Spec,
  dialect: keyof typeof WRITERS,
  request: SpecOptionsWithState = {},
): Promise<string> {
  checkChoice('dialect', dialect, Object.keys(WRITERS));
  const chosen = chooseEngine(request.engine, spec.engine);
  const traits = ENGINES[chosen.name];
  const isUsable = traits.isRemote ? traits.dialect === dialect && chosen.remote : traits.dialect;
  return withSpecRun(
    spec,
    { ...request, engine: isUsable ? chosen : 'duckdb' },
    hostOf,
    async (run) => {
      const root = await finish(run.runner.prune((await run.plan()).root));
      return WRITERS[dialect](run, { root, timeZone: run.setting.spec.timeZone });
    },
  );
}
