import type { WarningHandler } from '@featureloom/core/internal';
import type { JobOptions } from './job-flags.js';

/** Says that an option which was given does nothing here, and why. */
export function noticeUnused(
  job: JobOptions,
  option: keyof JobOptions,
  reason: string,
  onWarning: WarningHandler,
): void {
  if (job[option] === undefined) return;
  const flag = option.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
  onWarning({ code: 'OPTION_WITHOUT_EFFECT', message: `--${flag} has no effect: ${reason}.` });
}

/** The rows to keep, by one column. */
export interface PartitionChoice {
  readonly column: string;
  readonly values: readonly string[];
}

/** Local Parquet mode reads all rows, as it does in the scripts that these options come from. */
export function partitionChoice(
  job: JobOptions,
  onWarning: WarningHandler,
): PartitionChoice | undefined {
  const { inputPartitionColumn: column, inputPartitionColumnValues: values = [] } = job;
  if (!job.localParquetMode) return column === undefined ? undefined : { column, values };
  const reason = 'local Parquet mode reads all of the input. Leave that mode out to filter';
  const given = column === undefined ? 'inputPartitionColumnValues' : 'inputPartitionColumn';
  noticeUnused(job, given, reason, onWarning);
  return undefined;
}
