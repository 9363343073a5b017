import { writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { exportConfig } from '@featureloom/config/node';
import type { RunOptions } from '@featureloom/core';
import { describeFeatures } from '@featureloom/features';
import { writeTable } from '@featureloom/io';
import { report } from '@featureloom/report';
import { desc, type ColumnTable } from 'arquero';
import type { Channel } from './channel.js';
import { Catalog } from './channels/catalog.js';
import { Store } from './channels/store.js';
import { Web } from './channels/web.js';
import { CHURN_LABELS, buildChurnSet, churnFeatures } from './churn.js';
import { chooseEngine, type ENGINE_NAMES } from './engines.js';
import { generate } from './generator/generate.js';
import { buildMasterTable } from './master-table.js';
import { formatCount, secondsSince, step } from './steps.js';

export interface DemoOptions {
  readonly data?: string;
  readonly scale: number;
  readonly seed: number;
  readonly snapshot: string;
  readonly engine: (typeof ENGINE_NAMES)[number];
  readonly remote?: string;
  readonly out: string;
}

const SAMPLE_COLUMNS = [
  ...['customer', 'STORE_3m_net_sales', 'STORE_12m_total_orders'],
  ...['WEB_12m_net_sales', 'CATALOG_12m_net_sales'],
];

export async function runDemo(options: DemoOptions): Promise<void> {
  const start = performance.now();
  const { out } = options;
  const settings = {
    folder: options.data ?? (await generateTables(options)),
    snapshotDate: options.snapshot,
    engine: await chooseEngine(options.engine, options.remote),
  };
  const store = new Store(settings);
  const channels = [store, new Web(settings), new Catalog(settings)];

  const save = (name: string, build: Build): Promise<ColumnTable> => buildAndSave(out, name, build);
  const customers = await save('customers', (run) =>
    buildMasterTable(channels, 'customer', run),
  ).then(glanceAt);
  await save('items', (run) => buildMasterTable(channels, 'item', run));
  for (const channel of channels) {
    const name = `${channel.outlets.source.name}s`;
    await save(name, (run) => buildMasterTable([channel], 'outlet', run));
  }
  const churn = await save('churn', (run) => buildChurnSet(store, run));
  const reportPath = join(out, 'report.html');
  await step(
    'Report on the churn set',
    (run) => writeReport(churn, store, reportPath, run),
    () => reportPath,
  );
  await exportConfig(store.config, join(out, 'config.json'));

  console.log(`\n${customers.best}`);
  console.log(
    `${customers.size} as of ${options.snapshot}. All steps took ${secondsSince(start)} (engine: ${options.engine}).`,
  );
}

/** What is printed at the end. The table itself is large, and need not be held until then. */
function glanceAt(customers: ColumnTable): { best: string; size: string } {
  const best = customers.select(SAMPLE_COLUMNS).orderby(desc('STORE_3m_net_sales'));
  return {
    best: best.toMarkdown({ limit: 5, maxdigits: 2 }),
    size: `${formatCount(customers.numCols() - 1)} features for each of ${formatCount(customers.numRows())} customers`,
  };
}

type Build = (options: RunOptions) => Promise<ColumnTable>;

function buildAndSave(folder: string, name: string, build: Build): Promise<ColumnTable> {
  const path = join(folder, `${name}.parquet`);
  const work: Build = async (options) => {
    const table = await build(options);
    await writeTable(table, path);
    return table;
  };
  const describe = (table: ColumnTable): string =>
    `${path}: ${formatCount(table.numRows())} rows × ${formatCount(table.numCols())} columns`;
  return step(`Features: ${name.replace('_', ' ')}`, work, describe);
}

async function generateTables({ out, scale, seed }: DemoOptions): Promise<string> {
  const folder = join(out, 'data');
  await step(
    'Made-up data (not dsdgen)',
    () => generate(folder, { scale, seed }),
    (count) => `${folder}: ${formatCount(count)} sales and returns`,
  );
  return folder;
}

async function writeReport(
  churn: ColumnTable,
  channel: Channel,
  path: string,
  { onWarning }: RunOptions,
): Promise<void> {
  const page = report(churn, {
    title: 'Churn of store customers',
    definitions: describeFeatures(churnFeatures(channel), CHURN_LABELS),
    keys: ['customer', 'snapshot'],
    label: 'churned',
    onWarning,
  });
  await writeFile(path, page);
}
