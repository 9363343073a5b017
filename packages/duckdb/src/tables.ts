import { FeatureloomError, TimeZone, quote, suggest } from '@featureloom/core/internal';
import type { FileTable, Schema } from '@featureloom/core/internal';
import { toRelation, type Relation } from '@featureloom/engine/internal';
import { exposeRelation, type Database, type SqlRelation } from '@featureloom/io/internal';
import { filesOf, type ReadOptions } from '@featureloom/io/internal/files';
import type { MappedTable, SqlSource } from '@featureloom/sql/internal';
import { noCatalog, type DuckDbOptions, type DuckDbTable } from './options.js';

/** The names of the temporary files and tables through which some formats are read. */
const TEMPORARY = /featureloom-\w{6}[/\\]\d+-|featureloom_[a-z]+_\d+/;

interface OpenTable {
  schema(): Promise<Schema>;
  read(columns: readonly string[]): Promise<SqlRelation>;
  close(): Promise<void>;
}

/** The engine's named tables. Each is opened when it is first used. */
export class Tables {
  readonly #database: Database;
  readonly #options: DuckDbOptions;
  readonly #opened = new Map<string, OpenTable>();
  readonly #mapped = new Map<string, MappedTable>();

  constructor(database: Database, options: DuckDbOptions) {
    this.#database = database;
    this.#options = options;
  }

  async schemaOf(name: string): Promise<Schema> {
    return this.#mapped.get(name)?.schema ?? (await this.#open(name)).schema();
  }

  async source(name: string, columns: ReadonlySet<string>): Promise<SqlSource> {
    const mapped = this.#mapped.get(name);
    return mapped?.source ?? sourceOf(await (await this.#open(name)).read([...columns]));
  }

  replace(name: string, table: MappedTable): void {
    this.#mapped.set(name, table);
  }

  /** A source that works in any DuckDB session, if the table is in files that DuckDB reads itself. */
  async lastingSource(name: string, columns: ReadonlySet<string>): Promise<SqlSource | undefined> {
    if (this.#options.tables.get(name)?.kind === 'memory') return undefined;
    const source = await this.source(name, columns);
    return TEMPORARY.test(source.from) ? undefined : source;
  }

  async close(): Promise<void> {
    await Promise.all([...this.#opened.values()].map((table) => table.close()));
  }

  async #open(name: string): Promise<OpenTable> {
    const { tables } = this.#options;
    const table = tables.get(name);
    if (!table) {
      throw new FeatureloomError('UNKNOWN_TABLE', `Unknown table ${quote(name)}`, {
        fix: suggest(name, [...tables.keys()]),
      });
    }
    if (!this.#opened.has(name)) this.#opened.set(name, await this.#openByKind(name, table));
    return this.#opened.get(name)!;
  }

  async #openByKind(name: string, table: DuckDbTable): Promise<OpenTable> {
    const { timeZone = 'UTC', onWarning, signal } = this.#options;
    if (table.kind === 'catalog') throw noCatalog(table.name);
    if (table.kind === 'memory') {
      return openRelation(this.#database, toRelation(table.table, new TimeZone(timeZone)));
    }
    if (table.kind !== 'file') {
      throw new FeatureloomError('INVALID_OPTION', `The table ${quote(name)} has no kind`, {
        fix: "Give { kind: 'file', path } or { kind: 'memory', table }.",
      });
    }
    const { files, request, close } = await filesOf(table as FileTable & ReadOptions, {
      timeZone,
      onWarning,
      signal,
    });
    return {
      schema: () => files.schema(request),
      read: (columns) => files.toSql(this.#database, { ...request, columns }),
      close,
    };
  }
}

/** A relation's columns go by position, and are named c0, c1 and so on. */
export function sourceOf({ sql, schema }: SqlRelation): SqlSource {
  const columns = new Map(schema.map(({ name }, index) => [name, `c${index}`]));
  return { from: `(${sql})`, columns };
}

/** Copies only the columns that plans read, and again if a later plan reads more. */
function openRelation(database: Database, relation: Relation): OpenTable {
  const table = database.newName('table');
  let loaded: Schema | undefined;
  return {
    schema: () => Promise.resolve(relation.schema),
    async read(columns) {
      const wanted = new Set([...(loaded ?? []).map(({ name }) => name), ...columns]);
      const schema = relation.schema.filter(({ name }) => wanted.has(name));
      if (schema.length !== loaded?.length) {
        const column = (name: string): ReturnType<Relation['column']> => relation.column(name);
        const { sql } = exposeRelation(database, { schema, rowCount: relation.rowCount, column });
        await database.run(`CREATE OR REPLACE TABLE ${table} AS ${sql}`);
        loaded = schema;
      }
      return { sql: `SELECT * FROM ${table}`, schema };
    },
    close: () => Promise.resolve(),
  };
}
