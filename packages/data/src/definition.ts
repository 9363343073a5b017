import { ConfigObj } from '@featureloom/config';
import type { Engine, TableSource, WarningHandler } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import type { Dataset } from './dataset.js';
import type { Joiner } from './joins/joiner.js';
import type { PartitionOptions } from './partitions/partitioning.js';
import { isTable, toReader } from './table-reader.js';
import type { DatasetInput, TableReader } from './table-reader.js';

export interface DatasetOptions extends PartitionOptions {
  /** Lookups. Each is joined only when something reads one of its columns. */
  readonly joiners?: readonly Joiner[];
}

/** Opens an engine over some tables, such as `(options) => DuckDbEngine.open(options)`. */
export type EngineOpener = (options: {
  readonly tables: ReadonlyMap<string, TableSource<TableInput>>;
  readonly timeZone: string;
  readonly onWarning?: WarningHandler;
}) => Engine<ColumnTable> | Promise<Engine<ColumnTable>>;

/** What lies behind a core, a source or a plain table that is joined. */
export interface Definition {
  readonly name: string;
  readonly reader: TableReader;
  /** The table, where it was given as one. */
  readonly table?: TableInput;
  readonly options: DatasetOptions;
  readonly config: ConfigObj;
  readonly engine?: EngineOpener;
}

/** Kept beside the objects that users hold, so that none of it becomes public API. */
const definitions = /* @__PURE__ */ new WeakMap<object, Definition>();

export function define(
  owner: object,
  input: DatasetInput,
  rest: Omit<Definition, 'reader' | 'table'>,
): Definition {
  const definition = { ...rest, reader: toReader(input), ...(isTable(input) && { table: input }) };
  definitions.set(owner, definition);
  return definition;
}

export function definitionOf(table: TableInput | Dataset): Definition {
  return (
    definitions.get(table) ??
    define(table, table as TableInput, { name: 'table', options: {}, config: new ConfigObj() })
  );
}
