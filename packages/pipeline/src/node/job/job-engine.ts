import { resolve } from 'node:path';
import type { WarningHandler } from '@featureloom/core/internal';
import type { EngineOptions } from '../../spec/spec.js';
import { isUrl } from '../spec-files.js';
import type { JobOptions } from './job-flags.js';
import { noticeUnused } from './notices.js';

/** The engine with the job's settings. One that it has no use for draws a notice. */
export function jobEngine(
  engine: EngineOptions,
  job: JobOptions,
  onWarning: WarningHandler,
): EngineOptions {
  noticeUnused(job, 'enableTungsten', 'none of the engines has such a switch', onWarning);
  const folder = job.reliableCheckpointDir;
  if (engine.name === 'spark') {
    return {
      ...engine,
      applicationName: job.applicationName ?? engine.applicationName,
      shufflePartitions: job.numShufflePartitions ?? engine.shufflePartitions,
      repartition: job.forceInputRepartition ?? engine.repartition,
      checkpointFolder: folder ?? engine.checkpointFolder,
    };
  }
  const reason = `the ${engine.name} engine has no shuffle partitions`;
  noticeUnused(job, 'numShufflePartitions', reason, onWarning);
  if (job.forceInputRepartition) noticeUnused(job, 'forceInputRepartition', reason, onWarning);
  if (folder === undefined) return engine;
  const isDuckDb = engine.name === 'duckdb';
  if (isDuckDb && !isUrl(folder)) return { ...engine, temporaryDirectory: resolve(folder) };
  const why = isDuckDb ? 'DuckDB spills to local folders only' : 'all work is done in memory';
  noticeUnused(job, 'reliableCheckpointDir', why, onWarning);
  return engine;
}
