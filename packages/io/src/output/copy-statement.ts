import { findKeyField, within, type Field } from '@featureloom/core/internal';
import { sqlFrom, sqlName, sqlText, type SqlRelation } from '../database/sql-text.js';
import type { WriteOptions } from '../options.js';
import type { CheckedOutput } from './check-output.js';
import { checkPartitionName, sqlFitPartition, sqlFolderName } from './check-partitions.js';
import { checkWritable } from './check-writable.js';
import { isFormula, sqlGuarded, sqlOutputCell } from './output-cells.js';

/** A row group is held in memory while it is written, so a wide table gets shorter ones. */
const CELLS_PER_ROW_GROUP = 2 ** 22;
const ROW_GROUP_ROWS = { least: 8192, most: 122_880 };

/** What DuckDB's COPY needs to write a relation. */
export class CopyStatement {
  readonly partitionFields: readonly Field[];
  readonly guardedNameCount: number;
  readonly #names: readonly string[];

  /** `sequence` counts guarded cells. Without one, none are guarded. */
  constructor(
    private readonly relation: SqlRelation,
    private readonly output: CheckedOutput,
    private readonly options: WriteOptions,
    private readonly sequence: string | undefined,
  ) {
    const { schema } = relation;
    this.partitionFields = within({ path: ['partitionBy'] }, () => [
      ...new Set(options.partitionBy?.map((name) => findKeyField(schema, name))),
    ]);
    within({ path: ['partitionBy'] }, () => this.partitionFields.forEach(checkPartitionName));
    this.#names = schema.map((field) =>
      this.#guards(field) && isFormula(field.name) ? `'${field.name}` : field.name,
    );
    this.guardedNameCount = schema.filter(({ name }, index) => name !== this.#names[index]).length;
    checkWritable(this.#names, this.partitionFields.length);
  }

  /** To a file, or to a folder of partitions. */
  sql(path: string): string {
    const names = this.partitionFields.map(({ name }) => sqlName(name));
    const partitions =
      names.length > 0
        ? `, PARTITION_BY (${names.join(', ')}), FILENAME_PATTERN 'part-{i}', FILE_EXTENSION ${sqlText(this.extension)}`
        : '';
    return `COPY (${this.#select()}) TO ${sqlText(path)} (${this.#settings()}${partitions})`;
  }

  /** To a file with the columns and no rows. */
  emptySql(path: string): string {
    return `COPY (${this.#select()} LIMIT 0) TO ${sqlText(path)} (${this.#settings()})`;
  }

  /**
   * Keeps the result in a table, sorted by a column `folder` and else in its own order. DuckDB's own
   * partitioning splits a partition into files, and orders its rows, as its threads happen to run.
   */
  sortedSql(table: string): string {
    const cells = this.relation.schema.map(
      (field, index) => `${this.#cell(field, `c${index}`)} AS c${index}`,
    );
    const folders = this.partitionFields.map((field) =>
      sqlFolderName(field, `c${this.relation.schema.indexOf(field)}`),
    );
    const rows = `SELECT ${cells.join(', ')}, row_number() OVER () AS position FROM ${sqlFrom(this.relation)}`;
    return `CREATE TABLE ${table} AS SELECT *, concat_ws('/', ${folders.join(', ')}) AS folder FROM (${rows}) ORDER BY folder, position`;
  }

  /** Some rows of that table, both ends included, to the file of a partition. */
  partitionSql(table: string, [first, last]: readonly [number, number], path: string): string {
    const cells = this.relation.schema.flatMap((field, index) =>
      this.partitionFields.includes(field) ? [] : `c${index} AS ${sqlName(this.#names[index])}`,
    );
    const rows = `SELECT ${cells.join(', ')} FROM ${table} WHERE rowid BETWEEN ${first} AND ${last}`;
    return `COPY (${rows}) TO ${sqlText(path)} (${this.#settings()})`;
  }

  /** The name of a folder's first file. */
  get partName(): string {
    return `part-0.${this.extension}`;
  }

  get extension(): string {
    return `${this.output.format}${this.output.isGzipped ? '.gz' : ''}`;
  }

  #guards(field: Field): boolean {
    return this.sequence !== undefined && !this.partitionFields.includes(field);
  }

  #select(): string {
    const cells = this.relation.schema.map(
      (field, index) => `${this.#cell(field, `c${index}`)} AS ${sqlName(this.#names[index])}`,
    );
    return `SELECT ${cells.join(', ')} FROM ${sqlFrom(this.relation)}`;
  }

  #cell(field: Field, cell: string): string {
    if (this.partitionFields.includes(field)) {
      const output = { ...this.output, format: 'csv' } as const;
      const value = sqlOutputCell(cell, field.type, output);
      return sqlFitPartition(value, field, this.partitionFields.indexOf(field));
    }
    const value = sqlOutputCell(cell, field.type, this.output);
    const guarded =
      field.type === 'string' && this.#guards(field) ? sqlGuarded(value, this.sequence!) : value;
    // A null alone would be an empty line, which readers skip. Empty text is written as "".
    const isAlone = this.relation.schema.length - this.partitionFields.length === 1;
    return isAlone && this.output.format === 'csv'
      ? `coalesce((${guarded})::VARCHAR, '')`
      : guarded;
  }

  #settings(): string {
    const { format, delimiter, isGzipped } = this.output;
    const zip = `COMPRESSION ${isGzipped ? 'gzip' : 'uncompressed'}`;
    if (format === 'csv') return `FORMAT csv, HEADER true, DELIMITER ${sqlText(delimiter)}, ${zip}`;
    if (format !== 'parquet') return `FORMAT json, ARRAY ${format === 'json'}, ${zip}`;
    const { compression = 'snappy' } = this.options;
    const { least, most } = ROW_GROUP_ROWS;
    const rows = Math.floor(CELLS_PER_ROW_GROUP / this.relation.schema.length);
    return `FORMAT parquet, COMPRESSION ${compression === 'none' ? 'uncompressed' : compression},
      ROW_GROUP_SIZE ${Math.max(least, Math.min(most, rows))}, WRITE_BLOOM_FILTER false${this.#isMostlyNumbers() ? ', DICTIONARY_SIZE_LIMIT 0' : ''}`;
  }

  /** Looking for repeats doubles the time to write numbers, and saves little after compression. */
  #isMostlyNumbers(): boolean {
    const { schema } = this.relation;
    return schema.filter(({ type }) => type === 'string').length * 20 < schema.length;
  }
}
