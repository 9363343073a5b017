import type { RunOptions, Schema } from '@featureloom/core/internal';
import type { ColumnTable } from 'arquero';
import type { Dialect } from './dialect.js';
import type { SqlSource } from './source.js';

/** A statement that gives the columns of `schema`, to be read by position. */
export interface SqlQuery {
  readonly sql: string;
  readonly schema: Schema;
  /** Set where the statement gives at most one row. */
  readonly isOneRow?: boolean;
  /** For a wide result: a far cheaper query for its number of rows. */
  readonly counting?: SqlQuery;
}

/** Rows handed to the database for the length of one run. */
export interface StagedTable extends SqlSource {
  drop(): Promise<void>;
}

/** What running a plan needs from a database. */
export interface SqlSession {
  readonly dialect: Dialect;
  /** How to read a named table, of which only `columns` are used. */
  source(table: string, columns: ReadonlySet<string>, options: RunOptions): Promise<SqlSource>;
  /** The result in order, a bounded number of rows at a time, with the schema's names and types. */
  batches(query: SqlQuery, options: RunOptions): AsyncIterable<ColumnTable>;
  /**
   * Stores batches, in any order, without holding them all in this process. There is at least one.
   * They come from `batches`, which is still being read meanwhile.
   */
  stage(
    schema: Schema,
    batches: AsyncIterable<ColumnTable>,
    options: RunOptions,
  ): Promise<StagedTable>;
}
