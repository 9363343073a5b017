import { FeatureloomError, quote, type TableProvider } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine/internal';
import type { KeptReads } from './kept-reads.js';

/** A table that is read when it is needed. `fileTable` and `catalogTable` make one. */
export abstract class TableReader {
  /** @internal */
  abstract readonly provider: TableProvider<TableInput>;
}

/** A table, a function that is called once when the table is first needed, or a reader. */
export type DatasetInput = TableInput | (() => TableInput | Promise<TableInput>) | TableReader;

class ProvidedReader extends TableReader {
  constructor(readonly provider: TableProvider<TableInput>) {
    super();
  }
}

export function readerOf(provider: TableProvider<TableInput>): TableReader {
  return new ProvidedReader(provider);
}

/**
 * A table in the catalog of the `Data`'s engine. Its rows stay there.
 *
 * @example
 * data.addCore('store_sales', catalogTable('warehouse.store_sales'));
 */
export function catalogTable(name: string): TableReader {
  return readerOf({ open: () => Promise.resolve({ kind: 'catalog', name }) });
}

export function isTable(input: unknown): input is TableInput {
  return typeof input === 'object' && !!input && ('columnNames' in input || 'getChildAt' in input);
}

/** What the runner takes for a table: the table itself, or its provider. */
export function toProvided(
  input: DatasetInput,
  kept?: KeptReads,
): TableInput | TableProvider<TableInput> {
  if (input instanceof TableReader) return kept?.over(input.provider) ?? input.provider;
  if (typeof input === 'function') return loadingOnce(input);
  if (isTable(input)) return input;
  throw new FeatureloomError('INVALID_DATA', `Expected a table, not ${quote(input)}`, {
    fix: 'Give an Arquero or Arrow table, or fileTable(path) from "@featureloom/data/node".',
  });
}

function loadingOnce(load: () => TableInput | Promise<TableInput>): TableProvider<TableInput> {
  let loading: Promise<TableInput> | undefined;
  return {
    async open() {
      try {
        return { kind: 'memory', table: await (loading ??= Promise.resolve(load())) };
      } catch (error) {
        // A failed load is tried again the next time.
        loading = undefined;
        throw error;
      }
    },
  };
}
