import { FeatureloomError } from '@featureloom/core';
import { Command, CommanderError, InvalidArgumentError, Option } from 'commander';
import { ENGINE_NAMES } from './engines.js';
import { runDemo, type DemoOptions } from './run-demo.js';

/** The generator holds its tables in memory. */
const LARGEST_SCALE = 20;

function parseScale(text: string): number {
  const scale = Number(text);
  if (scale > 0 && scale <= LARGEST_SCALE) return scale;
  throw new InvalidArgumentError(
    `Give a number above 0 and up to ${LARGEST_SCALE}; for more, use dsdgen and --data.`,
  );
}

function parseSeed(text: string): number {
  if (/^\d{1,9}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number of up to nine digits.');
}

function readOptions(): DemoOptions {
  const command = new Command('npm run demo --')
    .description(
      "Builds features for a retailer's store, web and catalog channels, on TPC-DS's tables.",
    )
    .addOption(
      new Option(
        '--data <folder>',
        'read dsdgen .dat files or Parquet instead of made-up data',
      ).conflicts(['scale', 'seed']),
    )
    .option('--scale <number>', 'size of the made-up data: 1 is 10,000 customers', parseScale, 1)
    .option('--seed <number>', 'seed of the made-up data', parseSeed, 1)
    .option('--snapshot <day>', 'the last day that features see', '2002-01-31')
    .addOption(
      new Option('--engine <name>', 'where to compute').choices(ENGINE_NAMES).default('memory'),
    )
    .option('--remote <address>', 'the Spark Connect server, as sc://HOST:PORT')
    .option('--out <folder>', 'where to write', 'out/tpcds')
    .exitOverride()
    .parse();
  const options = command.opts<DemoOptions>();
  if ((options.engine === 'spark') !== (options.remote !== undefined)) {
    command.error('error: --engine spark and --remote go together');
  }
  return options;
}

try {
  await runDemo(readOptions());
} catch (error) {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else if (error instanceof FeatureloomError) {
    console.error(`Error: ${error.message}`);
    process.exitCode = 1;
  } else throw error;
}
