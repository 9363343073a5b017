import { specSql } from '@featureloom/pipeline/internal';
import { kindOfSource } from '@featureloom/pipeline/internal/source-kind';
import { ENGINES, isInProcess } from '@featureloom/spec/internal';
import type { SpecFlags } from '../options.js';
import { WrongCall } from '../terminal/failure.js';
import { withRequest } from './with-spec.js';

export interface SqlFlags extends SpecFlags {
  readonly dialect: 'duckdb' | 'spark';
  readonly state?: string;
}

export async function printSql(path: string, flags: SqlFlags): Promise<void> {
  const engine = learningEngine(flags);
  await refuseIncluded(path, flags);
  await withRequest(path, { ...flags, engine }, async ({ spec, request, terminal }) => {
    terminal.print(await specSql(spec, flags.dialect, request));
  });
}

/** The steps learn on DuckDB, or on Spark for its own dialect. No other engine would be used. */
function learningEngine(flags: SqlFlags): SqlFlags['engine'] {
  const { dialect, remote, memoryLimit, threads } = flags;
  const engine = flags.engine ?? (remote ? 'spark' : memoryLimit || threads ? 'duckdb' : undefined);
  if (engine && isInProcess(engine)) {
    throw new WrongCall('The memory engine has no SQL. Leave out --engine, and give --dialect.');
  }
  if (engine && ENGINES[engine].isRemote && ENGINES[engine].dialect !== dialect) {
    throw new WrongCall("Spark is not used for DuckDB's SQL. Add --dialect spark.");
  }
  return engine;
}

/** An artifact's own tables are files only while a command runs, so SQL could not read them later. */
async function refuseIncluded(path: string, { table = [] }: SpecFlags): Promise<void> {
  if ((await kindOfSource(path)) !== 'artifact') return;
  const { openArtifact } = await import('@featureloom/pipeline/internal/jobs');
  const artifact = await openArtifact(path);
  const replaced = new Map(table);
  const inside = artifact.kind === 'spec' && artifact.included.find((name) => !replaced.has(name));
  if (!inside) return;
  throw new WrongCall(
    `SQL cannot read a table inside an artifact. Give its path, as in --table ${inside}=FILE.`,
  );
}
