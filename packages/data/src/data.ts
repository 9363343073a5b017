import { ConfigObj } from '@featureloom/config';
import {
  FeatureloomError,
  checkOptionNames,
  checkWholeNumber,
  quote,
  suggest,
  within,
} from '@featureloom/core/internal';
import type { EngineOpener } from '@featureloom/engine/internal';
import { Dataset, type DatasetOptions } from './dataset.js';
import { KeptReads } from './kept-reads.js';
import type { DatasetInput } from './table-reader.js';

export interface DataOptions {
  /** Holds the partition bounds. It is read at each use, so a later change counts. */
  readonly config?: ConfigObj;
  /** Where features on these tables are computed. The default is this process. */
  readonly engine?: EngineOpener;
  /** The most that is kept of the files read, for later calls. Defaults to 1,000; 0 keeps nothing. */
  readonly cacheMegabytes?: number;
}

const DEFAULT_CACHE_MEGABYTES = 1000;

type TableRole = 'core' | 'source';

/**
 * The tables of one part of a business: cores (facts) and sources (lookups), which differ only in
 * name. Adding a table reads nothing. Extend the class to add them in a constructor.
 *
 * @example
 * const data = new Data().addCore('sales', fileTable('sales'), { partitionBy: 'p_yyyymm' });
 * const sales = await data.getCore('sales').load();
 */
export class Data {
  readonly config: ConfigObj;
  readonly #engine: EngineOpener | undefined;
  readonly #kept: KeptReads;
  readonly #datasets = { core: new Map<string, Dataset>(), source: new Map<string, Dataset>() };

  constructor(options: DataOptions = {}) {
    checkOptionNames(options, ['config', 'engine', 'cacheMegabytes']);
    this.config = options.config ?? new ConfigObj();
    this.#engine = options.engine;
    const { cacheMegabytes = DEFAULT_CACHE_MEGABYTES } = options;
    this.#kept = new KeptReads(checkWholeNumber('cacheMegabytes', cacheMegabytes, 0) * 1e6);
  }

  /** The cores by name, in the order they were added. */
  get cores(): ReadonlyMap<string, Dataset> {
    return new Map(this.#datasets.core);
  }

  get sources(): ReadonlyMap<string, Dataset> {
    return new Map(this.#datasets.source);
  }

  /** Adds a fact table. It replaces a core of the same name. */
  addCore(name: string, table: DatasetInput, options: DatasetOptions = {}): this {
    return this.#add('core', name, table, options);
  }

  /** Adds a lookup. It replaces a source of the same name, but not in joiners made earlier. */
  addSource(name: string, table: DatasetInput, options: DatasetOptions = {}): this {
    return this.#add('source', name, table, options);
  }

  getCore(name: string): Dataset {
    return this.#get('core', name);
  }

  getSource(name: string): Dataset {
    return this.#get('source', name);
  }

  listCores(): string[] {
    return [...this.#datasets.core.keys()];
  }

  listSources(): string[] {
    return [...this.#datasets.source.keys()];
  }

  #add(role: TableRole, name: string, table: DatasetInput, options: DatasetOptions): this {
    const context = { config: this.config, engine: this.#engine, kept: this.#kept };
    const place = `${role} ${quote(name)}`;
    const dataset = within({ place }, () => new Dataset(name, table, options, context));
    this.#datasets[role].set(name, dataset);
    return this;
  }

  #get(role: TableRole, name: string): Dataset {
    const dataset = this.#datasets[role].get(name);
    if (dataset) return dataset;
    const [other, getter] = role === 'core' ? ['source', 'getSource'] : ['core', 'getCore'];
    throw new FeatureloomError('UNKNOWN_TABLE', `Unknown ${role} ${quote(name)}`, {
      fix: this.#datasets[other as TableRole].has(name)
        ? `It is a ${other}: use ${getter}.`
        : suggest(String(name), [...this.#datasets[role].keys()]),
    });
  }
}
