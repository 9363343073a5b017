import {
  checkFlag,
  checkOptionNames,
  checkWholeNumber,
  isUrl,
  optionFault,
} from '@featureloom/core/internal';
import type {
  CatalogTable,
  Destination,
  FileTable,
  MemoryTable,
  WarningHandler,
} from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import type { ReadOptions, WriteOptions } from '@featureloom/io';

/**
 * A catalog table, Parquet on the cluster (a URL such as `s3a://bucket/sales`), or a local file or
 * table, which is uploaded.
 */
export type SparkTable =
  | (CatalogTable & Pick<FileTable, 'types'>)
  | MemoryTable<TableInput>
  | (FileTable & Omit<ReadOptions, keyof FileTable>);

/** A catalog table, a folder of Parquet on the cluster (a URL), or a local file. */
export type SparkDestination = Destination &
  Omit<WriteOptions, 'format'> & {
    /** A catalog table is `parquet` (the default) or `csv`. */
    readonly format?: string;
  };

export interface SparkOptions {
  /** The Spark Connect server, as `sc://HOST:PORT` or `sc://HOST:PORT/;use_ssl=true;token=…`. */
  readonly remote: string;
  readonly tables: ReadonlyMap<string, SparkTable>;
  /** Where stored times without an offset are wall time. Defaults to UTC. */
  readonly timeZone?: string;
  /** Used if `remote` has none. Defaults to the variable `SPARK_CONNECT_AUTHENTICATE_TOKEN`. */
  readonly token?: string;
  /** PEM text of the authority that signed the server's certificate, if it is a private one. */
  readonly certificateAuthority?: string;
  /** How many parts Spark splits a join or an aggregation into. Defaults to the server's setting. */
  readonly shufflePartitions?: number;
  /** Spreads each input evenly over that many parts first, for inputs of a few large files. */
  readonly repartition?: boolean;
  /** A URL on the cluster under which intermediate results are saved, and emptied on `close`. */
  readonly checkpointFolder?: string;
  /** Tags each job in Spark's web pages and event log. */
  readonly applicationName?: string;
  readonly onWarning?: WarningHandler;
  /** Stops the attempt to connect, and later look-ups of schemas. */
  readonly signal?: AbortSignal;
}

const OPTION_NAMES: readonly (keyof SparkOptions)[] = [
  ...(['remote', 'tables', 'timeZone', 'token', 'certificateAuthority'] as const),
  ...(['shufflePartitions', 'repartition', 'checkpointFolder', 'applicationName'] as const),
  ...(['onWarning', 'signal'] as const),
];

export function checkOptions(options: SparkOptions): void {
  checkOptionNames(options, OPTION_NAMES);
  const { shufflePartitions, repartition, checkpointFolder, applicationName } = options;
  if (shufflePartitions !== undefined) checkWholeNumber('shufflePartitions', shufflePartitions, 1);
  checkFlag('repartition', repartition);
  if (checkpointFolder !== undefined && !isUrl(checkpointFolder)) {
    const fix = 'Give a URL that every executor can reach, such as hdfs:///tmp/checkpoints.';
    throw optionFault('checkpointFolder', checkpointFolder, fix);
  }
  if (applicationName !== undefined && !/^\P{Cc}{1,200}$/u.test(applicationName)) {
    throw optionFault('applicationName', applicationName, 'Give one short line of text.');
  }
  if (!(options.tables instanceof Map)) {
    throw optionFault('tables', typeof options.tables, 'Give a Map from names to tables.');
  }
}

/** What our SQL and our reading of results rely on, whatever the server's defaults are. */
export function settingsFor(options: SparkOptions, timeZone: string): Record<string, string> {
  const { shufflePartitions, applicationName } = options;
  return {
    'spark.sql.session.timeZone': timeZone,
    'spark.sql.timestampType': 'TIMESTAMP_LTZ',
    'spark.sql.ansi.enabled': 'true',
    'spark.sql.ansi.enforceReservedKeywords': 'false',
    // Otherwise a Hive table's lower-case names would miss its files' columns, and read as null.
    'spark.sql.caseSensitive': 'false',
    'spark.sql.variable.substitute': 'false',
    'spark.sql.parser.escapedStringLiterals': 'false',
    'spark.sql.parser.quotedRegexColumnNames': 'false',
    'spark.sql.groupByOrdinal': 'true',
    'spark.sql.orderByOrdinal': 'true',
    'spark.sql.legacy.statisticalAggregate': 'false',
    'spark.sql.legacy.timeParserPolicy': 'CORRECTED',
    // To hold a result, Spark would compare each of its columns with all others, for minutes.
    'spark.sql.constraintPropagation.enabled': 'false',
    'spark.sql.execution.arrow.useLargeVarTypes': 'false',
    'spark.sql.files.ignoreCorruptFiles': 'false',
    'spark.sql.files.ignoreMissingFiles': 'false',
    'spark.sql.parquet.outputTimestampType': 'TIMESTAMP_MICROS',
    // Spark would read the folder `id=007` as the number 7.
    'spark.sql.sources.partitionColumnTypeInference.enabled': 'false',
    'spark.sql.sources.partitionOverwriteMode': 'static',
    ...(shufflePartitions && { 'spark.sql.shuffle.partitions': String(shufflePartitions) }),
    ...(applicationName && { 'spark.app.name': applicationName }),
  };
}
