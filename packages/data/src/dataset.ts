import { ConfigObj } from '@featureloom/config';
import {
  FeatureloomError,
  JOIN_TYPES,
  checkChoice,
  checkOptionNames,
  quote,
  selectNode,
  type DatasetUse,
  type JoinNeeds,
  type JoinType,
  type JoinerOptions,
  type Lowering,
  type LoweringContext,
  type PlanNode,
  type RunOptions,
  type Schema,
  type WarningHandler,
} from '@featureloom/core/internal';
import { RunLog, Runner, finish, toResult, wholeRun } from '@featureloom/engine/internal';
import type { EngineOpener, RunSettings, TableInput } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { define, definitionOf, openDefined } from './definition.js';
import { attachJoiners } from './joins/join-needed.js';
import type { KeptReads } from './kept-reads.js';
import { PARTITION_OPTIONS, partitioningOf, type PartitionOptions } from './partitioning.js';
import { isTable, toProvided, type DatasetInput } from './table-reader.js';

/** What the tables of one `Data` object share. */
interface DatasetContext {
  readonly config?: ConfigObj;
  readonly engine?: EngineOpener;
  readonly kept?: KeptReads;
}

export interface LoadOptions extends RunOptions {
  /** Defaults to the table's own columns. Naming a column of a lookup runs its joiner. */
  readonly columns?: readonly string[];
  /** The zone of times without an offset. Defaults to the config's `time_zone`, or else `UTC`. */
  readonly timeZone?: string;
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
    { config = new ConfigObj(), engine, kept }: DatasetContext = {},
  ) {
    checkOptionNames(options, ['joiners', ...PARTITION_OPTIONS]);
    this.config = config;
    this.joiners = checkJoiners(options.joiners ?? []);
    const fixed = { ...options, joiners: this.joiners };
    define(this, { name, table: toProvided(table, kept), options: fixed, config, engine });
    partitioningOf(name, fixed, config);
  }

  /** The table's own columns, without those of its lookups. */
  async schema(): Promise<Schema> {
    const definition = definitionOf(this);
    function* lower(): Lowering<{ root: PlanNode }> {
      return { root: yield* openDefined(definition) };
    }
    const runner = new Runner(this.runSettings(), new RunLog({}));
    await finish(runner.check(lower)).finally(() => finish(runner.close()));
    return runner.tables.all[0].schema;
  }

  /**
   * Reads the rows within the partition bounds: those set by hand, or else those in the config's
   * `time_helpers`. Under any bound, rows whose partition is null are left out.
   */
  async load(options: LoadOptions = {}): Promise<ColumnTable> {
    checkOptionNames(options, ['columns', 'timeZone', 'onWarning', 'onProgress', 'signal']);
    const settings = this.runSettings();
    const { columns, timeZone = settings.timeZone, ...runOptions } = options;
    const use = {
      partitions: 'configured',
      needs: { columns: columns ?? [], features: [] },
    } as const;
    const rows = (context: LoweringContext): Lowering<PlanNode> => this.lower(use, context);
    function* lower(context: LoweringContext): Lowering<{ root: PlanNode }> {
      const joined = yield* rows(context);
      return { root: columns ? selectNode(joined, columns) : joined };
    }
    return finish(wholeRun({ ...settings, ...runOptions, timeZone }, lower, toResult));
  }

  /** @internal */
  runSettings(): RunSettings {
    const timeZone = this.config.getOrElse('time_helpers.time_zone', 'UTC');
    return { timeZone, engine: definitionOf(this).engine };
  }

  /** @internal The rows, joined to the lookups that `needs` asks for. */
  *lower(
    { needs, partitions, parsedTime }: DatasetUse<Joiner>,
    { warn }: LoweringContext,
  ): Lowering<PlanNode> {
    const rows = yield* openDefined(definitionOf(this), partitions, parsedTime);
    return needs ? yield* attachJoiners(rows, this.joiners, needs, warn) : rows;
  }
}

export interface DatasetOptions extends PartitionOptions {
  /** Lookups. Each is joined only when something reads one of its columns. */
  readonly joiners?: readonly Joiner[];
}

/**
 * How a lookup joins to a core. Attach it to the core or to a feature: it runs once, and only when
 * a selected feature needs it. Null keys match nothing, and the default `left` join keeps their rows.
 *
 * @example
 * const stores = new Joiner(data.getSource('store'), { on: { ss_store_sk: 's_store_sk' } });
 * data.addCore('store_sales', sales, { joiners: [stores] });
 */
export class Joiner {
  readonly options: JoinerOptions & { readonly how: JoinType };

  constructor(
    readonly table: TableInput | Dataset,
    options: JoinerOptions,
  ) {
    if (!isTable(table) && typeof (table as Dataset | undefined)?.load !== 'function') {
      throw new FeatureloomError('INVALID_DATA', `A joiner cannot join ${quote(table)}`, {
        fix: 'Give an Arquero or Arrow table, or what getSource gives.',
      });
    }
    checkOptionNames(options ?? {}, ['on', 'how', 'many', 'prefix', 'asOf']);
    if (options?.on === undefined && options?.asOf === undefined) {
      throw new FeatureloomError('INVALID_OPTION', 'The joiner has no condition', {
        fix: 'Name the key columns with "on".',
      });
    }
    const how = checkChoice('join', options.how ?? 'left', JOIN_TYPES);
    this.options = Object.freeze({ ...options, how });
  }

  /** @internal Joins to a plain table all that its features need, this lookup among them. */
  joinAll(input: PlanNode, needs: JoinNeeds<Joiner>, warn: WarningHandler): Lowering<PlanNode> {
    return attachJoiners(input, [], needs, warn);
  }
}

function checkJoiners(joiners: readonly Joiner[]): readonly Joiner[] {
  const given: unknown = joiners;
  if (Array.isArray(given) && given.every((joiner) => joiner instanceof Joiner)) {
    return Object.freeze([...joiners]);
  }
  throw new FeatureloomError('INVALID_OPTION', '"joiners" is not a list of joiners', {
    fix: 'Write joiners: [new Joiner(table, { on })].',
  });
}
