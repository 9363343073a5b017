import { existsSync } from 'node:fs';
import {
  checkSameColumns,
  checkSameLayout,
  namesOf,
  quote,
  unlikeEarlierOutput,
} from '@featureloom/core/internal';
import type { ColumnType, Field } from '@featureloom/core/internal';
import type { Database } from '../database/database.js';
import { SQL_TYPES, sqlText } from '../database/sql-text.js';
import { showPath } from '../files/file-error.js';
import { formatOfName } from '../files/format.js';
import { dataFilesIn, type DataFile } from '../files/list-files.js';
import type { CheckedOutput } from './check-output.js';
import type { CopyStatement } from './copy-statement.js';

type Values = DataFile['partition'];

/** How we spell partition values. Another spelling of the same value would be a second folder. */
const SPELLINGS: Partial<Record<ColumnType, RegExp>> = {
  boolean: /^(true|false)$/,
  integer: /^(0|-?[1-9]\d*)$/,
  float: /^-?(\d+\.\d+|[\d.]+e[-+]\d+|inf)$/,
  date: /^([-+]?\d{4,}-\d\d-\d\d|-?infinity)$/,
  timestamp: /^([-+]?\d{4,}-\d\d-\d\dT.*|-?infinity)$/,
};

/** What is in a folder whose partitions are to be replaced, and whether new ones fit in with it. */
export class EarlierOutput {
  /** The file that stands for a result without rows, and so without partitions. */
  readonly placeholder: string | undefined;
  readonly #byValues = new Map<string, string[]>();

  private constructor(
    private readonly path: string,
    private readonly files: readonly DataFile[],
    private readonly output: CheckedOutput,
  ) {
    if (files.length === 1 && files[0].partition.size === 0) this.placeholder = files[0].path;
    for (const { path: file, partition } of files.filter(({ partition }) => partition.size > 0))
      this.#byValues.set(keyOf(partition), [...this.filesOf(partition), file]);
  }

  static async open(path: string, output: CheckedOutput): Promise<EarlierOutput> {
    return new EarlierOutput(path, existsSync(path) ? await dataFilesIn(path) : [], output);
  }

  get isAbsent(): boolean {
    return this.files.length === 0;
  }

  /** By value, since Spark escapes other characters in a folder's name than we do. */
  filesOf(values: Values): readonly string[] {
    return this.#byValues.get(keyOf(values)) ?? [];
  }

  /** Refuses another format, or other partition columns. */
  async checkLayout(
    { partitionFields, extension }: CopyStatement,
    database: Database,
  ): Promise<void> {
    const wanted = { format: extension, partitionBy: namesOf(partitionFields) };
    for (const { path, partition } of this.files) {
      const format = `${formatOfName(path)}${/\.gz$/i.test(path) ? '.gz' : ''}`;
      const isPlaceholder =
        path === this.placeholder && format === extension && (await this.#isEmpty(path, database));
      if (isPlaceholder) continue;
      checkSameLayout(showPath(this.path), { format, partitionBy: [...partition.keys()] }, wanted);
      for (const field of partitionFields) this.#checkSpelling(field, partition.get(field.name)!);
    }
  }

  /** Refuses a new file whose columns are not those of the partitions that stay. */
  async checkColumns(
    fresh: string,
    replaced: readonly Values[],
    database: Database,
  ): Promise<void> {
    const keys = new Set(replaced.map(keyOf));
    const kept = [...this.#byValues].filter(([key]) => !keys.has(key)).map(([, files]) => files[0]);
    for (const file of new Set([kept.at(0), kept.at(-1)])) {
      if (file)
        checkSameColumns(
          showPath(this.path),
          await this.#columnsOf(file, database),
          await this.#columnsOf(fresh, database),
        );
    }
  }

  #checkSpelling({ name, type }: Field, value: string | null): void {
    if (value === null || (SPELLINGS[type]?.test(value) ?? true)) return;
    const difference = `the partition ${quote(value)} of ${quote(name)}, which is not how this run writes a value of type ${type}`;
    throw unlikeEarlierOutput(showPath(this.path), difference);
  }

  async #isEmpty(file: string, database: Database): Promise<boolean> {
    return (await database.rows(`SELECT 1 FROM ${this.#sqlRead(file)} LIMIT 1`)).length === 0;
  }

  /** Text has no types of its own, so there only the names count. */
  async #columnsOf(file: string, database: Database): Promise<{ name: string; type: string }[]> {
    const rows = await database.rows(`DESCRIBE SELECT * FROM ${this.#sqlRead(file)}`);
    const isTyped = this.output.format === 'parquet';
    return rows.map(([name, type]) => ({
      name: String(name),
      type: isTyped ? typeName(String(type)) : 'text',
    }));
  }

  #sqlRead(file: string): string {
    const { format, delimiter } = this.output;
    const path = `${sqlText(file.replace(/[*?[]/g, '[$&]'))}, hive_partitioning = false`;
    if (format === 'parquet') return `read_parquet(${path})`;
    if (format !== 'csv') return `read_json(${path}, sample_size = 1)`;
    return `read_csv(${path}, header = true, all_varchar = true, delim = ${sqlText(delimiter)}, quote = '"', escape = '"', ignore_errors = true)`;
  }
}

function keyOf(values: Values): string {
  return JSON.stringify([...values.values()]);
}

function typeName(sqlType: string): string {
  return Object.entries(SQL_TYPES).find(([, own]) => own === sqlType)?.[0] ?? sqlType.toLowerCase();
}
