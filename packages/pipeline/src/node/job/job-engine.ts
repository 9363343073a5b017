import { resolve } from 'node:path';
import { isUrl, type WarningHandler } from '@featureloom/core/internal';
import { ENGINES, type EngineOptions } from '@featureloom/spec/internal';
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
  const { options } = ENGINES[engine.name];
  if (options.includes('shufflePartitions')) {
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
  const spills = options.includes('temporaryDirectory');
  if (spills && !isUrl(folder)) return { ...engine, temporaryDirectory: resolve(folder) };
  const why = spills ? 'DuckDB spills to local folders only' : 'all work is done in memory';
  noticeUnused(job, 'reliableCheckpointDir', why, onWarning);
  return engine;
}
