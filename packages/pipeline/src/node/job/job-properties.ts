import type { WarningHandler } from '@featureloom/core/internal';
import { fromHere } from '../node-host.js';
import { jobEngine } from './job-engine.js';
import type { JobOptions } from './job-flags.js';
import { layoutOf } from './job-spec.js';
import { partitionChoice } from './notices.js';

/** A job's options as the properties of an application. The built-in classes read most of them. */
export function jobProperties(job: JobOptions, onWarning: WarningHandler): Record<string, unknown> {
  jobEngine({ name: 'memory' }, job, onWarning);
  const choice = partitionChoice(job, onWarning);
  const { format, partitionBy } = layoutOf(job);
  const properties = {
    'input.path': job.inputTable && fromHere(job.inputTable),
    'input.partitions': choice && { [choice.column]: choice.values },
    'output.path': job.outputTable && fromHere(job.outputTable),
    'output.format': format,
    'output.partitionBy': partitionBy,
    'output.replace': job.replace,
    groupingColumns: job.groupingColumns?.join(','),
  };
  return Object.fromEntries(Object.entries(properties).filter(([, value]) => value !== undefined));
}
