import type { RunOptions, Schema } from '@featureloom/core/internal';
import { toRelation, toTable } from '@featureloom/engine/internal';
import { exposeRelation, fetchRelation, type Database } from '@featureloom/io/internal';
import { duckdbDialect } from '@featureloom/sql/internal';
import type {
  Dialect,
  SqlQuery,
  SqlSession,
  SqlSource,
  StagedTable,
} from '@featureloom/sql/internal';
import type { ColumnTable } from 'arquero';
import { sourceOf, type Tables } from './tables.js';
import { watching } from './watching.js';
import type { DuckDbWorkspace } from './workspace.js';

const CELLS_PER_BATCH = 2_000_000;

/** Tables made here live in DuckDB's memory, and spill to disk with everything else. */
export class DuckDbSession implements SqlSession {
  readonly dialect: Dialect = duckdbDialect;
  readonly #database: Database;
  readonly #tables: Tables;

  constructor(
    database: Database,
    tables: Tables,
    readonly workspace: DuckDbWorkspace,
  ) {
    this.#database = database;
    this.#tables = tables;
  }

  source(table: string, columns: ReadonlySet<string>): Promise<SqlSource> {
    return this.#tables.source(table, columns);
  }

  /** The result is stored first, which leaves the connection free between batches. */
  async *batches({ sql, schema }: SqlQuery, options: RunOptions): AsyncGenerator<ColumnTable> {
    const database = this.#database;
    const { signal } = options;
    const table = database.newName('result');
    const names = schema.map((_, index) => `c${index}`).join(', ');
    const stored = `CREATE TABLE ${table} AS SELECT * FROM (${sql}) AS result(${names})`;
    await database.run(stored, watching('Preparing rows to stream', options));
    try {
      const step = Math.ceil(CELLS_PER_BATCH / schema.length);
      for (let first = 0, count = step; count === step; first += step) {
        const slice = `SELECT * FROM ${table} WHERE rowid >= ${first} AND rowid < ${first + step}`;
        const rows = await fetchRelation(database, { sql: slice, schema }, { signal });
        count = rows.rowCount;
        yield toTable(rows);
      }
    } finally {
      await this.#drop(table);
    }
  }

  async stage(
    schema: Schema,
    batches: AsyncIterable<ColumnTable>,
    { signal }: RunOptions,
  ): Promise<StagedTable> {
    const database = this.#database;
    const table = database.newName('staged');
    let command = `CREATE TABLE ${table} AS`;
    try {
      for await (const batch of batches) {
        await database.run(`${command} ${exposeRelation(database, toRelation(batch)).sql}`, {
          signal,
        });
        command = `INSERT INTO ${table}`;
      }
    } catch (error) {
      await this.#drop(table);
      throw error;
    }
    return {
      ...sourceOf({ sql: `SELECT * FROM ${table}`, schema }),
      drop: () => this.#drop(table),
    };
  }

  #drop(table: string): Promise<void> {
    return this.#database.run(`DROP TABLE IF EXISTS ${table}`);
  }
}
