import type { ScalarType, Value } from '@featureloom/core';

export const ENGINE_NAMES = ['memory', 'duckdb', 'spark'] as const;

export type EngineName = (typeof ENGINE_NAMES)[number];

/** A spec file's content. */
export interface Spec {
  /** Defaults to 1, the only version so far. */
  readonly version?: number;
  readonly description?: string;
  /** Other spec files, whose tables and steps come before this one's. Loading puts them in. */
  readonly include?: string | readonly string[];
  readonly timeZone?: string;
  readonly engine?: EngineName | EngineOptions;
  readonly tables?: Readonly<Record<string, string | TableSpec>>;
  readonly input?: string;
  readonly steps?: readonly StepSpec[];
  readonly output?: string | OutputSpec;
}

/** One step: its name, such as `filter`, and its options. */
export type StepSpec = Readonly<Record<string, unknown>>;

/** Where a table comes from (`path`, `table` or `input`), and how to read it. */
export interface TableSpec {
  /** A file, folder or glob, relative to the spec, or a list of them. On Spark, a URL is on the cluster. */
  readonly path?: string | readonly string[];
  /** A table in Spark's catalog, such as `warehouse.sales`. */
  readonly table?: string;
  /** Another table of this spec. */
  readonly input?: string;
  /** Applied before anything uses the table. */
  readonly steps?: readonly StepSpec[];
  /** The columns that tell its rows apart. A row replaces an earlier one that has the same key. */
  readonly key?: string | readonly string[];
  readonly types?: Readonly<Record<string, ScalarType>>;
  readonly format?: 'csv' | 'parquet' | 'arrow' | 'json' | 'jsonl' | 'xlsx';
  /** Such as `windows-1250`. UTF-8, UTF-16 and Windows-1252 need no naming. */
  readonly encoding?: string;
  readonly delimiter?: string;
  /** How many lines are above the header. */
  readonly skipRows?: number;
  /** Column names, for a file without a header. */
  readonly names?: readonly string[];
  readonly decimal?: '.' | ',';
  /** Such as `dd/MM/yyyy`. */
  readonly dateFormat?: string;
  /** Cell texts that mean null. */
  readonly nullValues?: readonly string[];
  readonly sheet?: string;
  /** Skips rows that cannot be read, and saves them in this CSV file. */
  readonly badRows?: string;
  /** The Hive partitions to read: values, or inclusive bounds, by column. */
  readonly partitions?: Readonly<
    Record<string, readonly Value[] | { readonly from?: Value; readonly to?: Value }>
  >;
  /**
   * The partition columns that follow the time, outermost first. With them only the partitions that
   * the windows reach are read, so a key without an event in those gets no row at a snapshot.
   */
  readonly partitionBy?: string | readonly string[];
  /** How each of those columns writes the day, with `%Y`, `%m` and `%d`. Defaults to `%Y-%m-%d`. */
  readonly partitionFormat?: string | readonly string[];
  /** The time column that the partitions follow. Defaults to the first partition column. */
  readonly partitionTime?: string;
}

/** Where the result goes (`path` or `table`), and how to write it. */
export interface OutputSpec {
  /** A file, or with `partitionBy` a folder, relative to the spec. */
  readonly path?: string;
  /** A table in Spark's catalog. */
  readonly table?: string;
  /** Defaults to what the ending says: `csv`, `parquet`, `arrow`, `json` or `jsonl`. */
  readonly format?: string;
  readonly partitionBy?: readonly string[];
  /** `partitions` replaces only those that the run writes, each whole. Defaults to `all`. */
  readonly replace?: 'all' | 'partitions';
  /** For CSV. */
  readonly delimiter?: string;
  /** For Parquet. */
  readonly compression?: 'snappy' | 'zstd' | 'gzip' | 'none';
  /** False leaves CSV text such as `=A1` as it is. */
  readonly guardFormulas?: boolean;
}

/** An engine with its options. An option of another engine is refused. */
export interface EngineOptions {
  readonly name: EngineName;
  /** Memory and DuckDB: the most threads to use. */
  readonly threads?: number;
  /** DuckDB: such as `2GB`. Beyond it, work spills to disk. */
  readonly memoryLimit?: string;
  /** DuckDB: where work spills to. */
  readonly temporaryDirectory?: string;
  /** Spark: the Spark Connect address, `sc://HOST:PORT`. */
  readonly remote?: string;
  /** Spark: `spark.sql.shuffle.partitions`. */
  readonly shufflePartitions?: number;
  /** Spark: repartitions the input first. */
  readonly repartition?: boolean;
  /** Spark: a folder on the cluster for intermediate results. */
  readonly checkpointFolder?: string;
  /** Spark: the job's name. */
  readonly applicationName?: string;
}
