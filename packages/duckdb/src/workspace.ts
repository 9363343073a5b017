import { totalmem } from 'node:os';
import type { RunOptions, Schema } from '@featureloom/core/internal';
import type { Relation } from '@featureloom/engine/internal';
import { ScratchFolder, fetchRelation, type Database } from '@featureloom/io/internal';
import type { RowStore, SqlQuery, Workspace } from '@featureloom/sql/internal';
import type { DuckDbOptions } from './options.js';
import { FileRowStore } from './row-store.js';
import { BYTES_PER_CELL, DATABASE_SHARE, LEAST_CELLS, LEAST_DATABASE_BYTES } from './sizes.js';
import { watching } from './watching.js';

/** Shares the limit on memory between DuckDB and the kernels. */
export class DuckDbWorkspace implements Workspace {
  readonly cells: number;
  readonly threads: number | undefined;
  readonly #bytes: number;
  readonly #scratch: ScratchFolder;
  #stores: FileRowStore[] = [];
  #keptCells = 0;
  #isReserved = false;

  constructor(
    private readonly database: Database,
    { memoryLimit, threads, temporaryDirectory }: DuckDbOptions,
  ) {
    this.#bytes = bytesOf(memoryLimit);
    this.#scratch = new ScratchFolder(temporaryDirectory);
    this.cells = Math.max(LEAST_CELLS, Math.floor(this.#bytes / BYTES_PER_CELL));
    this.threads = threads;
  }

  async reserve(): Promise<void> {
    const share = Math.max(this.#bytes * DATABASE_SHARE, LEAST_DATABASE_BYTES);
    if (this.#isReserved || share >= this.#bytes) return;
    this.#isReserved = true;
    await this.#limitTo(share);
  }

  fetch(query: SqlQuery, expectedRows: number, options: RunOptions): Promise<Relation> {
    return fetchRelation(this.database, query, {
      ...watching('Computing on DuckDB', options),
      expectedRows,
    });
  }

  newStore(schema: Schema): RowStore {
    const admits = (cells: number): boolean => {
      if (this.#keptCells + cells > this.cells) return false;
      this.#keptCells += cells;
      return true;
    };
    this.#stores.push(
      new FileRowStore(schema, { admits, newPath: () => this.#scratch.newPath('rows') }),
    );
    return this.#stores.at(-1)!;
  }

  /** Ends a run: its stores go, and DuckDB gets its memory back. */
  async release(): Promise<void> {
    for (const store of this.#stores) store.close();
    this.#scratch.remove();
    [this.#stores, this.#keptCells] = [[], 0];
    if (this.#isReserved) await this.#limitTo(this.#bytes);
    this.#isReserved = false;
  }

  #limitTo(bytes: number): Promise<void> {
    // A signal of its own, since this must also run after the engine's has fired.
    const { signal } = new AbortController();
    return this.database.run(`SET memory_limit = '${Math.floor(bytes)}B'`, { signal });
  }
}

function bytesOf(limit: string | undefined): number {
  if (limit === undefined)
    return 0.8 * Math.min(totalmem(), process.constrainedMemory() || Infinity);
  const [, prefix, binary] = /([KMGT])(I?)B$/.exec(limit.toUpperCase())!;
  return parseFloat(limit) * (binary ? 1024 : 1000) ** ('KMGT'.indexOf(prefix) + 1);
}
