import type { WarningHandler } from '@featureloom/core/internal';
import type { Database } from '../database/database.js';
import { fileError, placeOfLine, showPath, type Paths } from '../files/file-error.js';
import type { DirectRead, DirectRequest, Scan, ScanContext } from './scan.js';

interface Cells {
  readonly index: number;
  readonly cell: string;
}

/** Runs queries over a scan, and tidies its files first if DuckDB cannot read them as they are. */
export class Scanner {
  /** The path that the user gave, for messages. */
  readonly name: string;
  readonly warn: WarningHandler;
  readonly skipsBadRows: boolean;
  /** Whether a query has got through all rows, so that later ones will too. */
  isProven: boolean;

  constructor(
    readonly scan: Scan,
    private readonly path: Paths,
    private readonly context: ScanContext,
  ) {
    this.name = showPath(path);
    this.warn = context.onWarning;
    this.skipsBadRows = context.badRows !== undefined;
    this.isProven = scan.tidy === undefined;
  }

  /** `work` must read every row. */
  async attempt<Result>(work: (database: Database) => Promise<Result>): Promise<Result> {
    try {
      const database = await this.context.database();
      const result = await work(database).catch(async (error: unknown) => {
        if (!this.isEngineFailure(error) || !(await this.scan.tidy?.())) throw error;
        return work(database);
      });
      this.isProven = true;
      return result;
    } catch (error) {
      throw this.#failure(error);
    }
  }

  async readDirectly(request: DirectRequest): Promise<DirectRead | undefined> {
    try {
      return await this.scan.readDirectly?.(request);
    } catch (error) {
      throw this.#failure(error);
    }
  }

  #failure(error: unknown): unknown {
    this.context.signal?.throwIfAborted();
    return fileError('read', this.path, error, 'Check that it is whole and of this format.');
  }

  isEngineFailure(error: unknown): boolean {
    return (error as Error).name === 'Error' && !this.context.signal?.aborted;
  }

  rows(columns: readonly Cells[], query: (from: string) => string): Promise<unknown[][]> {
    const indexes = columns.map(({ index }) => index);
    return this.attempt(async (database) =>
      database.rows(query(`(${await this.scan.sql(database, indexes)})`)),
    );
  }

  /** The first cell of a column for which a condition holds. */
  async first(
    { index, cell }: Cells,
    condition: string,
  ): Promise<{ value: string; place: string } | undefined> {
    const [row] = await this.attempt(async (database) =>
      database.rows(`SELECT ${cell}::VARCHAR, file::INTEGER, position::BIGINT
        FROM (${await this.scan.locatedSql(database, [index])})
        WHERE fault IS NULL AND ${condition} ORDER BY file, position LIMIT 1`),
    );
    if (!row) return undefined;
    const [value, file, position] = row as [string, number, bigint];
    return { value, place: placeOfLine(this.scan.paths[file], position, this.scan.unit) };
  }
}
