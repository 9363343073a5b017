import type { PlanNode, RunOptions, Schema, Value } from '@featureloom/core/internal';
import type { Relation } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import type { Dialect } from './dialect.js';
import type { SqlSource } from './source.js';

/** A statement that gives the columns of `schema`, to be read by position. */
export interface SqlQuery {
  readonly sql: string;
  readonly schema: Schema;
  /** Set where the statement gives at most one row. */
  readonly isOneRow?: boolean;
}

/** The first row of a node in any order, if it has one. */
export type FirstRow = (node: PlanNode) => Promise<readonly Value[] | undefined>;

/** Rows handed to the database for the length of one run. */
export interface StagedTable extends SqlSource {
  drop(): Promise<void>;
}

/** What running a plan needs from a database. */
export interface SqlSession {
  readonly dialect: Dialect;
  readonly workspace?: Workspace;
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

/** What a database in this process offers to the kernels, which are faster than its own aggregates. */
export interface Workspace {
  /** How many cells the kernels may read at a time, and how many they may make. */
  readonly cells: number;
  readonly threads?: number;
  /** Has the database give up a part of its memory for the rest of the run. */
  reserve(): Promise<void>;
  /** A whole result. Without `ORDER BY`, a table's rows come in their stored order. */
  fetch(query: SqlQuery, rowCount: number, options: RunOptions): Promise<Relation>;
  /** It lasts until the run ends. */
  newStore(schema: Schema): RowStore;
}

/** Rows that wait outside the database, on disk if need be. */
export interface RowStore {
  readonly rowCount: number;
  readonly longestText: number;
  /** Adds some columns of the rows from `first` on. The others follow before any later row. */
  add(first: number, columns: Relation): void;
  /** The rows at some positions, where NaN is a row of nulls. A column is read each time it is asked for. */
  take(positions: Float64Array): Relation;
  slice(from: number, to: number): Relation;
}
