import { join } from 'node:path';
import { writeTable } from '@featureloom/io';
import { PARTITION_COLUMN, type TableName } from '../tpcds/layouts.js';
import { addressRow, customerRow, dateRows, itemRow, numbered, outletRow } from './dimensions.js';
import { Random } from './random.js';
import { TableBuilder, type GeneratedRow } from './table-builder.js';
import { Trade } from './trade.js';

export interface GeneratorOptions {
  /** 1 is 10,000 customers. It is not TPC-DS's scale factor. */
  readonly scale: number;
  readonly seed: number;
}

const CHANNELS = [
  { name: 'store', outlets: 'store', kind: 'store', outletCount: 12, daysBetweenOrders: 60 },
  { name: 'web', outlets: 'web_site', kind: 'site', outletCount: 6, daysBetweenOrders: 240 },
  {
    name: 'catalog',
    outlets: 'call_center',
    kind: 'call_center',
    outletCount: 4,
    daysBetweenOrders: 160,
  },
] as const;

/**
 * Writes five years of made-up trade as Parquet, with sales and returns in a folder for each month,
 * and gives the number of those rows. The tables and columns are TPC-DS's, but this is not its
 * official generator, dsdgen, and the values are not dsdgen's.
 */
export async function generate(folder: string, options: GeneratorOptions): Promise<number> {
  let factCount = 0;
  for (const builder of makeTables(options)) {
    const { name, partitionBy } = builder;
    const isFact = partitionBy.length > 0;
    const path = join(folder, isFact ? name : `${name}.parquet`);
    const { rowCount } = await writeTable(builder.build(), path, {
      format: 'parquet',
      partitionBy,
    });
    if (isFact) factCount += rowCount;
  }
  return factCount;
}

function makeTables({ scale, seed }: GeneratorOptions): TableBuilder[] {
  const random = new Random(seed);
  const customerCount = Math.max(Math.round(10_000 * scale), 20);
  const items = numbered(Math.ceil(2000 * Math.sqrt(scale)), (key) => itemRow(key, random));
  const ledgers = CHANNELS.map(({ name, outletCount, daysBetweenOrders }) => ({
    sales: new TableBuilder(`${name}_sales`, [PARTITION_COLUMN]),
    returns: new TableBuilder(`${name}_returns`, [PARTITION_COLUMN]),
    outletCount,
    daysBetweenOrders,
  }));
  const trade = new Trade(items, random);
  for (let customer = 1; customer <= customerCount; customer++)
    trade.addCustomer(customer, ledgers);
  return [
    ...ledgers.flatMap(({ sales, returns }) => [sales, returns]),
    dimension('date_dim', dateRows('1997-01-01', '2003-12-31')),
    dimension('item', items),
    dimension(
      'customer',
      numbered(customerCount, (key) => customerRow(key, random)),
    ),
    dimension(
      'customer_address',
      numbered(customerCount, (key) => addressRow(key, random)),
    ),
    ...CHANNELS.map(({ outlets, kind, outletCount }) =>
      dimension(
        outlets,
        numbered(outletCount, (key) => outletRow(kind, key, random)),
      ),
    ),
  ];
}

function dimension(name: TableName, rows: readonly GeneratedRow[]): TableBuilder {
  const builder = new TableBuilder(name);
  for (const row of rows) builder.add(row);
  return builder;
}
