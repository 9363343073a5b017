import { ConfigObj } from '@featureloom/config';
import { checkOptionNames, selectNode } from '@featureloom/core/internal';
import type { RunOptions, Schema } from '@featureloom/core/internal';
import { Computation } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import type { DataOptions } from './data.js';
import { define, definitionOf } from './definition.js';
import type { DatasetOptions } from './definition.js';
import { attachJoiners } from './joins/join-needed.js';
import { checkJoiners } from './joins/joiner.js';
import type { Joiner } from './joins/joiner.js';
import { checkLoaded, rememberBounds } from './partitions/coverage.js';
import { PARTITION_OPTIONS, partitioningOf } from './partitions/partitioning.js';
import { Session } from './session.js';
import type { DatasetInput } from './table-reader.js';

export interface LoadOptions extends RunOptions {
  /** Defaults to the table's own columns. Naming a column of a lookup runs its joiner. */
  readonly columns?: readonly string[];
}

/**
 * A core or a source: a named table that has not been read yet. Give it to `appendFeatures` as it
 * is, and only the columns, partitions and lookups that the features need are read.
 *
 * @example
 * const sales = data.getCore('store_sales');
 * const rows = await sales.load({ columns: ['ss_net_paid', 'i_category'] });
 */
export class Dataset {
  readonly config: ConfigObj;
  readonly joiners: readonly Joiner[];

  /** @internal `Data.addCore` and `Data.addSource` call this. */
  constructor(
    readonly name: string,
    table: DatasetInput,
    options: DatasetOptions = {},
    { config = new ConfigObj(), engine }: DataOptions = {},
  ) {
    checkOptionNames(options, ['joiners', ...PARTITION_OPTIONS]);
    this.config = config;
    this.joiners = checkJoiners(options.joiners ?? []);
    const fixed = { ...options, joiners: this.joiners };
    partitioningOf(define(this, table, { name, options: fixed, config, engine }));
  }

  /** The table's own columns, without those of its lookups. */
  async schema(): Promise<Schema> {
    const definition = definitionOf(this);
    return (await new Session(definition, {}).scan(definition)).schema;
  }

  /**
   * Reads the rows within the partition bounds: those set by hand, or else those in the config's
   * `time_helpers`. Under any bound, rows whose partition is null are left out.
   */
  async load(options: LoadOptions = {}): Promise<ColumnTable> {
    checkOptionNames(options, ['columns', 'onWarning', 'onProgress', 'signal']);
    const { columns, ...runOptions } = options;
    const definition = definitionOf(this);
    const session = new Session(definition, runOptions);
    const partitioning = partitioningOf(definition);
    const input = await session.scan(definition, partitioning?.configured);
    const needs = { columns: columns ?? [], features: [] };
    const joined = await session.resolve(attachJoiners(input, this.joiners, needs, session.warn));
    const table = await session.run(columns ? selectNode(joined, columns) : joined);
    if (!partitioning) return table;
    checkLoaded(
      table,
      partitioning,
      new Computation({ timeZone: session.timeZone, onWarning: session.warn }),
    );
    return rememberBounds(table, partitioning);
  }
}
