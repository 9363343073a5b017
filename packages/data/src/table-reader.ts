import { FeatureloomError, TimeZone, quote } from '@featureloom/core/internal';
import type { RunOptions, Schema, TableSource } from '@featureloom/core/internal';
import { toRelation } from '@featureloom/engine/internal';
import type { TableInput } from '@featureloom/engine/internal';
import type { PartitionRanges } from './partitions/bounds.js';

export interface ReadRequest extends RunOptions {
  readonly timeZone: string;
  /** The rows that are wanted lie in one of these. A reader may give more. */
  readonly partitions: readonly PartitionRanges[];
}

/** A table that is read when it is needed. `fileTable` and `catalogTable` make one. */
export abstract class TableReader {
  /** @internal Where an engine finds the table. */
  abstract locate(request: ReadRequest): Promise<TableSource<TableInput>>;
  /** @internal */
  abstract schema(request: ReadRequest): Promise<Schema>;
  /** @internal Gives at least these columns, with these types. */
  abstract read(columns: Schema, request: ReadRequest): Promise<TableInput>;
}

/** A table, a function that is called once when the table is first needed, or a reader. */
export type DatasetInput = TableInput | (() => TableInput | Promise<TableInput>) | TableReader;

class MemoryReader extends TableReader {
  #table: Promise<TableInput> | undefined;

  constructor(private readonly load: () => TableInput | Promise<TableInput>) {
    super();
  }

  async locate(): Promise<TableSource<TableInput>> {
    return { kind: 'memory', table: await this.read() };
  }

  async schema({ timeZone }: ReadRequest): Promise<Schema> {
    return toRelation(await this.read(), new TimeZone(timeZone)).schema;
  }

  async read(): Promise<TableInput> {
    try {
      return await (this.#table ??= Promise.resolve(this.load()));
    } catch (error) {
      // A failed load is tried again the next time.
      this.#table = undefined;
      throw error;
    }
  }
}

class CatalogReader extends TableReader {
  constructor(private readonly name: string) {
    super();
  }

  locate(): Promise<TableSource<TableInput>> {
    return Promise.resolve({ kind: 'catalog', name: this.name });
  }

  schema(): Promise<never> {
    const problem = `The catalog table ${quote(this.name)} cannot be read in this process`;
    const fix = 'Give the Data an "engine" that knows the catalog.';
    return Promise.reject(new FeatureloomError('UNKNOWN_TABLE', problem, { fix }));
  }

  read(): Promise<never> {
    return this.schema();
  }
}

/**
 * A table in the catalog of the `Data`'s engine. Its rows stay there.
 *
 * @example
 * data.addCore('store_sales', catalogTable('warehouse.store_sales'));
 */
export function catalogTable(name: string): TableReader {
  return new CatalogReader(name);
}

export function isTable(input: unknown): input is TableInput {
  return typeof input === 'object' && !!input && ('columnNames' in input || 'getChildAt' in input);
}

export function toReader(input: DatasetInput): TableReader {
  if (input instanceof TableReader) return input;
  if (typeof input === 'function') return new MemoryReader(input);
  if (isTable(input)) return new MemoryReader(() => input);
  throw new FeatureloomError('INVALID_DATA', `Expected a table, not ${quote(input)}`, {
    fix: 'Give an Arquero or Arrow table, or fileTable(path) from "@featureloom/data/node".',
  });
}
