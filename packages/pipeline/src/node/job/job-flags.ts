// The command's help loads this file, so it imports Commander alone.
import { InvalidArgumentError, Option, type Command } from 'commander';

/** The options of a nightly job. One that is left out leaves the spec or the engine as it is. */
export interface JobOptions {
  readonly applicationName?: string;
  /** A table in Spark's catalog, or a path. */
  readonly inputTable?: string;
  readonly outputTable?: string;
  /** Takes both tables as paths, also on Spark, and reads all of the input. */
  readonly localParquetMode?: boolean;
  /** Go before the `by` columns of each step that groups. */
  readonly groupingColumns?: readonly string[];
  readonly inputPartitionColumn?: string;
  readonly inputPartitionColumnValues?: readonly string[];
  readonly outputPartitionColumns?: readonly string[];
  /** `partitions` keeps those of the output that this run does not write. */
  readonly replace?: 'all' | 'partitions';
  readonly saveFormat?: 'parquet' | 'text';
  readonly numShufflePartitions?: number;
  readonly forceInputRepartition?: boolean;
  readonly reliableCheckpointDir?: string;
  /** Draws a notice: no engine has this switch. */
  readonly enableTungsten?: boolean;
}

type Flag = readonly [flags: string, help: string, parse: (text: string) => unknown];

const FLAGS: readonly Flag[] = [
  ['-n, --application-name <name>', "the job's name, on Spark and in the manifest", filled],
  ['-i, --input-table <table>', "replaces the spec's input: a catalog table or a path", filled],
  ['-o, --output-table <table>', "replaces the spec's output: a catalog table or a path", filled],
  ['-l, --local-parquet-mode <true|false>', 'take both as paths, and read all of the input', truth],
  ['-g, --grouping-columns <names>', 'columns to put before the "by" of each step', list],
  ['-p, --input-partition-column <name>', 'the column to filter the input by', filled],
  ['-v, --input-partition-column-values <values>', 'the values of it to keep', list],
  ['-c, --output-partition-columns <names>', 'the columns to partition the output by', list],
  ['--replace <all|partitions>', 'partitions keeps those that this run does not write', extent],
  ['--save-format <parquet|text>', 'the format of the output; text is CSV', format],
  ['--num-shuffle-partitions <count>', "Spark's shuffle partitions", count],
  ['-f, --force-input-repartition <true|false>', 'spread the input over those first', truth],
  ['-r, --reliable-checkpoint-dir <folder>', "for Spark's checkpoints or DuckDB's spill", filled],
  ['-t, --enable-tungsten <true|false>', 'accepted with a notice', truth],
];

export const JOB_OPTION_NAMES = FLAGS.map(([flags]) => new Option(flags).attributeName());

/** Adds the options, and gives the function that reads them once the command has been parsed. */
export function addJobFlags(command: Command): () => JobOptions {
  const options = FLAGS.map(([flags, help, parse]) => new Option(flags, help).argParser(parse));
  for (const option of options) command.addOption(option);
  command.option('-s <count|format>', 'shuffle partitions or save format, by its value', (text) => {
    if (/^\d+$/.test(text)) command.setOptionValue('numShufflePartitions', count(text));
    else command.setOptionValue('saveFormat', format(text));
    return text;
  });
  // Scripts that were copied from ADP's sample have this spelling.
  const variant = new Option('--input-partition-columns-values <values>').hideHelp();
  command.addOption(
    variant.argParser((text) => command.setOptionValue('inputPartitionColumnValues', list(text))),
  );
  return () => {
    const values = options.map((option): [string, unknown] => [
      option.attributeName(),
      command.getOptionValue(option.attributeName()),
    ]);
    const job: JobOptions = Object.fromEntries(values.filter(([, value]) => value !== undefined));
    const fault = faultOf(job);
    if (fault) command.error(`error: ${fault}`);
    return job;
  };
}

/** What is wrong with the options taken together. */
export function faultOf(job: JobOptions): string | undefined {
  const [column, values] = [job.inputPartitionColumn, job.inputPartitionColumnValues?.[0]];
  if (job.localParquetMode || (column === undefined) === (values === undefined)) return undefined;
  return '--input-partition-column and --input-partition-column-values need each other';
}

function filled(text: string): string {
  if (text.trim() !== '') return text;
  throw new InvalidArgumentError('Give a value that is not empty.');
}

function truth(text: string): boolean {
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === 'true';
  throw new InvalidArgumentError('Give true or false.');
}

function list(text: string): string[] {
  const items = text.split(',').map((item) => item.trim());
  if (!items.includes('')) return [...new Set(items)];
  throw new InvalidArgumentError('Give one or more items, with a comma between each two.');
}

function format(text: string): string {
  if (/^(parquet|text)$/i.test(text)) return text.toLowerCase();
  throw new InvalidArgumentError('A format is parquet or text.');
}

function extent(text: string): string {
  if (text === 'all' || text === 'partitions') return text;
  throw new InvalidArgumentError('Give all or partitions.');
}

function count(text: string): number {
  if (/^[1-9]\d{0,8}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1 to 999999999.');
}
