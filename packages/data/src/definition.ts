import { ConfigObj } from '@featureloom/config';
import { openTable } from '@featureloom/core/internal';
import type { Lowering, PlanNode, TableProvider, TableRequest } from '@featureloom/core/internal';
import type { EngineOpener, TableInput } from '@featureloom/engine/internal';
import type { Lookup } from './joins/lookup.js';
import { partitioningOf, type PartitionOptions } from './partitioning.js';

/** What lies behind a core, a source or a plain table that is joined. */
export interface TableDefinition {
  readonly name: string;
  readonly table: TableInput | TableProvider<TableInput>;
  readonly options: PartitionOptions & { readonly joiners?: readonly Lookup[] };
  readonly config: ConfigObj;
  readonly engine?: EngineOpener;
}

/** Kept beside the objects that users hold, so that none of it becomes public API. */
const definitions = /* @__PURE__ */ new WeakMap<object, TableDefinition>();

export function define(owner: object, definition: TableDefinition): TableDefinition {
  definitions.set(owner, definition);
  return definition;
}

export function definitionOf(table: object): TableDefinition {
  return (
    definitions.get(table) ??
    define(table, {
      name: 'table',
      table: table as TableInput,
      options: {},
      config: new ConfigObj(),
    })
  );
}

/** Asks the runner for a table's rows. `parsedTime` is as in `Partitioning`. */
export function openDefined(
  definition: TableDefinition,
  partitions: TableRequest['partitions'] = 'byHand',
  parsedTime?: string,
): Lowering<PlanNode> {
  const { name, table, options, config } = definition;
  const own = partitioningOf(name, options, config);
  return openTable({ name, table, partitions, partitioning: own && { ...own, parsedTime } });
}
