import { ConfigObj } from '@featureloom/config';
import { Data, Joiner, type Dataset, type EngineOpener } from '@featureloom/data';
import { FeatureFactory, Grouper, type Multiplier } from '@featureloom/features';
import { DateTimeManager, Trends } from '@featureloom/multipliers';
import type { Customers } from './families/customers.js';
import type { Returns } from './families/returns.js';
import type { Sales } from './families/sales.js';
import { findTable } from './tpcds/find-table.js';
import type { TableName } from './tpcds/layouts.js';

export interface ChannelOptions {
  /** The folder with the TPC-DS tables. */
  readonly folder?: string;
  /** Features see everything up to the end of this day. */
  readonly snapshotDate?: string;
  /** Settings to start from, such as an exported config. The two options above override it. */
  readonly config?: ConfigObj;
  readonly engine?: EngineOpener;
}

/** What a row of features is about. An outlet is a store, a web site or a call centre. */
export type LevelName = 'customer' | 'item' | 'outlet';

/** One of a channel's fact tables, and how to group it at each level. */
export interface Facts {
  readonly core: Dataset;
  readonly groupers: Readonly<Record<LevelName, Grouper>>;
}

/** The columns of a fact table that point to the lookups. */
interface Keys {
  readonly date: string;
  readonly customer: string;
  readonly item: string;
  readonly outlet: string;
}

const WINDOWS = ['1m', '3m', '6m', '9m', '12m'];

/** A way of selling, with its data, its calendar and its families. Your own concept goes here. */
export abstract class Channel extends Data {
  /** Starts the name of each feature. */
  abstract readonly name: string;
  /** The source that lists the outlets, and its key. */
  abstract readonly outlets: { readonly source: Dataset; readonly key: string };
  abstract readonly sold: Facts;
  abstract readonly returned: Facts;

  readonly ff = new FeatureFactory();

  constructor({ folder, snapshotDate, config, engine }: ChannelOptions) {
    super({ config: new ConfigObj(config), engine });
    if (folder !== undefined) this.config.add('data.folder', folder);
    const hasRanges = this.config.contains('time_helpers.date_filters');
    const ranges = hasRanges ? undefined : WINDOWS;
    // This writes the config's `time_helpers`, where every later use reads the dates from.
    new DateTimeManager({ snapshotDate, ranges, config: this.config });

    this.source('date_dim');
    this.source('item');
    const addresses = this.source('customer_address');
    this.source('customer', [
      new Joiner(addresses, { on: { c_current_addr_sk: 'ca_address_sk' } }),
    ]);
  }

  /** The calendar as the config has it now, so that a change to the config counts. */
  get dtm(): DateTimeManager {
    return DateTimeManager.fromConfig(this.config);
  }

  abstract sales(): Sales;
  abstract returns(): Returns;
  abstract customers(): Customers;

  /** The line through the last six months of takings and of units, and where it points next. */
  trends(): Trends {
    return new Trends(this.sales().totalPaid().totalQuantity().get(), { period: '1m', periods: 6 });
  }

  getDateRangeMultiplier(): Multiplier {
    return this.dtm.getDateRangeMultiplier();
  }

  /** The source that lists a level's entities, and its key. */
  entities(level: LevelName): { source: Dataset; key: string } {
    if (level === 'outlet') return this.outlets;
    return { source: this.getSource(level), key: level === 'item' ? 'i_item_sk' : 'c_customer_sk' };
  }

  protected source(name: TableName, joiners: Joiner[] = []): Dataset {
    const { table } = findTable(this.config.get('data.folder'), name);
    return this.addSource(name, table, { joiners }).getSource(name);
  }

  /** Adds a core. Its joiners run only for features that read the lookups' columns. */
  protected facts(name: TableName, keys: Keys, moreJoiners: Joiner[] = []): Facts {
    const { table, partitionBy } = findTable(this.config.get('data.folder'), name);
    const joiners = [
      new Joiner(this.getSource('date_dim'), { on: { [keys.date]: 'd_date_sk' } }),
      new Joiner(this.getSource('item'), { on: { [keys.item]: 'i_item_sk' } }),
      new Joiner(this.getSource('customer'), { on: { [keys.customer]: 'c_customer_sk' } }),
      ...moreJoiners,
    ];
    return {
      core: this.addCore(name, table, { partitionBy, joiners }).getCore(name),
      // Under one name in every channel, so that their tables join.
      groupers: {
        customer: new Grouper({ name: 'customer', of: keys.customer }),
        item: new Grouper({ name: 'item', of: keys.item }),
        outlet: new Grouper({ name: 'outlet', of: keys.outlet }),
      },
    };
  }
}
