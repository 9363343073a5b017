import {
  COLUMN_USES,
  FeatureloomError,
  SCALAR_TYPES,
  checkChoice,
  checkOptionNames,
  checkReplace,
  checkWholeNumber,
  quote,
  within,
} from '@featureloom/core/internal';
import type { ColumnUse, Constant, ScalarType, WarningHandler } from '@featureloom/core/internal';

export const FILE_FORMATS = ['csv', 'parquet', 'arrow', 'json', 'jsonl', 'xlsx'] as const;
export const OUTPUT_FORMATS = ['csv', 'parquet', 'arrow', 'json', 'jsonl'] as const;
const COMPRESSIONS = ['snappy', 'zstd', 'gzip', 'none'] as const;

export type FileFormat = (typeof FILE_FORMATS)[number];
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

/** The values of a partition column to read: a list, or bounds that are both included. */
export type PartitionFilter =
  readonly Constant[] | { readonly from?: Constant; readonly to?: Constant };

/** Filters by partition column, all of which a folder must pass. */
export type Partitions = Readonly<Record<string, PartitionFilter>>;

/** How a file is laid out, where it cannot be told from the file. */
export interface FileOptions {
  readonly format?: FileFormat;
  /** Types by column name. A value that does not fit is an error. */
  readonly types?: Readonly<Record<string, ScalarType>>;
  /** Such as `shift_jis` or `windows-1250`. A byte-order mark overrides it. */
  readonly encoding?: string;
  readonly delimiter?: string;
  /** The number of lines above the header. */
  readonly skipRows?: number;
  /** The column names of a file that has no header. */
  readonly names?: readonly string[];
  readonly decimal?: '.' | ',';
  /** Such as `dd/MM/yyyy` or `MM/dd/yy hh:mm a`, or `excel` for Excel's day numbers. */
  readonly dateFormat?: string;
  /** Texts that are null in every column. */
  readonly nullValues?: readonly string[];
  /** The name of a workbook's sheet. Defaults to the first that has data. */
  readonly sheet?: string;
  /** The path of a CSV file. Bad rows are then skipped, counted and saved there. */
  readonly badRows?: string;
  /** Hive partitions to read, or a list to read all of. The files of the others are not opened. */
  readonly partitions?: Partitions | readonly Partitions[];
}

interface CallOptions {
  /** Where times without an offset are wall time, and the offset that is written. Defaults to UTC. */
  readonly timeZone?: string;
  /** Receives each warning. By default they are printed to standard error. */
  readonly onWarning?: WarningHandler;
  readonly signal?: AbortSignal;
  /** The most threads to use on a large file. Defaults to the number of cores. */
  readonly threads?: number;
}

export interface SourceOptions extends FileOptions, CallOptions {}

export interface ColumnRequest {
  /** The columns to read, in this order. Defaults to all. */
  readonly columns?: readonly string[];
  readonly uses?: Readonly<Record<string, ColumnUse>>;
}

export interface ReadOptions extends SourceOptions, ColumnRequest {}

export interface WriteOptions extends CallOptions {
  readonly format?: OutputFormat;
  /** For CSV. Defaults to a tab for `.tsv`, else a comma. */
  readonly delimiter?: string;
  /** For CSV: puts `'` before text that a spreadsheet would run. Defaults to true. */
  readonly guardFormulas?: boolean;
  /** Makes the path a folder with a `column=value` folder for each value. */
  readonly partitionBy?: readonly string[];
  /** `partitions` replaces only those that the table has rows for, each whole. Defaults to `all`. */
  readonly replace?: 'all' | 'partitions';
  /** For Parquet. Defaults to `snappy`. */
  readonly compression?: (typeof COMPRESSIONS)[number];
  /** Files, folders or globs that the output must not overwrite or become a part of. */
  readonly inputs?: readonly string[];
}

export const FILE_OPTION_NAMES = [
  ...['format', 'types', 'encoding', 'delimiter', 'skipRows', 'names', 'decimal', 'dateFormat'],
  ...['nullValues', 'sheet', 'badRows', 'partitions'],
] as readonly (keyof FileOptions)[];

const CALL_OPTION_NAMES = ['timeZone', 'onWarning', 'signal', 'threads'];

/** The options that mean something for some formats only. */
const FORMATS_OF_OPTION: Readonly<Record<string, readonly FileFormat[]>> = {
  encoding: ['csv', 'json', 'jsonl'],
  delimiter: ['csv'],
  skipRows: ['csv', 'xlsx'],
  names: ['csv', 'xlsx'],
  sheet: ['xlsx'],
  compression: ['parquet'],
};

export function checkSourceOptions(options: SourceOptions): void {
  checkOptionNames(options, [...FILE_OPTION_NAMES, ...CALL_OPTION_NAMES]);
  checkOptionalChoice('format', options.format, FILE_FORMATS);
  checkOptionalChoice('decimal', options.decimal, ['.', ',']);
  checkDelimiter(options.delimiter);
  if (options.threads !== undefined) checkWholeNumber('threads', options.threads, 1);
  checkTextList('names', options.names);
  checkTextList('nullValues', options.nullValues);
  if (options.skipRows !== undefined) checkWholeNumber('skipRows', options.skipRows, 0);
  if (options.badRows !== undefined && typeof options.badRows !== 'string') {
    refuse('badRows', options.badRows, 'Give the path of a CSV file to save them in.');
  }
  for (const [name, type] of Object.entries(options.types ?? {})) {
    within({ path: ['types', name] }, () => checkChoice('type', type, SCALAR_TYPES));
  }
}

export function checkColumnRequest({ columns, uses = {} }: ColumnRequest): void {
  checkTextList('columns', columns);
  for (const [name, use] of Object.entries(uses)) {
    within({ path: ['uses', name] }, () => checkChoice('use', use, COLUMN_USES));
  }
}

export function checkWriteOptions(options: WriteOptions): void {
  const names = ['format', 'delimiter', 'guardFormulas', 'partitionBy', 'compression', 'inputs'];
  checkOptionNames(options, [...names, 'replace', ...CALL_OPTION_NAMES]);
  checkOptionalChoice('format', options.format, OUTPUT_FORMATS);
  checkOptionalChoice('compression', options.compression, COMPRESSIONS);
  checkDelimiter(options.delimiter);
  if (options.threads !== undefined) checkWholeNumber('threads', options.threads, 1);
  checkTextList('partitionBy', options.partitionBy);
  checkReplace(options);
  checkTextList('inputs', options.inputs);
}

/** Refuses an option that the format would ignore. */
export function checkOptionsApply(options: object, format: FileFormat): void {
  for (const [name, value] of Object.entries(options)) {
    if (value === undefined || (FORMATS_OF_OPTION[name]?.includes(format) ?? true)) continue;
    throw new FeatureloomError('INVALID_OPTION', `"${name}" has no meaning for ${format} files`, {
      path: [name],
      fix: 'Remove it, or set "format".',
    });
  }
}

function checkOptionalChoice(option: string, value: unknown, choices: readonly string[]): void {
  if (value !== undefined) within({ path: [option] }, () => checkChoice(option, value, choices));
}

function checkDelimiter(delimiter: string | undefined): void {
  if (delimiter === undefined || /^[^"\r\n]$/.test(delimiter)) return;
  refuse('delimiter', delimiter, 'Give one character, other than a quote or a line end.');
}

function checkTextList(option: string, value: unknown): void {
  if (value === undefined) return;
  if (Array.isArray(value) && value.every((item) => typeof item === 'string')) return;
  refuse(option, value, 'Give a list of texts.');
}

function refuse(option: string, value: unknown, fix: string): never {
  const problem = `"${option}" is ${quote(value)}`;
  throw new FeatureloomError('INVALID_OPTION', problem, { path: [option], fix });
}

export interface WriteSummary {
  readonly rowCount: number;
  /** The cells of a CSV file that got a `'` so that no spreadsheet runs them. */
  readonly guardedCells: number;
  /** With `replace: 'partitions'`: the folders that were written, such as `day=2024-06-30`. */
  readonly partitions?: readonly string[];
}
