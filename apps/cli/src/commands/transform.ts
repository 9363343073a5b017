import type { Command } from 'commander';
import {
  OUTPUT_HELP,
  addResultOptions,
  addSpecOptions,
  configOption,
  examples,
  stateOption,
} from '../options.js';
import type { ResultFlags } from '../options.js';

const EXAMPLES = [
  'transform features.yaml --state state.json --snapshot 2024-06-30 -o scoring.parquet',
  'transform features.yaml --state state.json --table sales=today.csv',
];

export function addTransform(program: Command): void {
  const command = program
    .command('transform')
    .summary('apply a fitted spec to new data')
    .description('Gives new data the columns of training, without the labels.')
    .argument('<spec>', 'a YAML or JSON spec, an artifact, or an application')
    .addOption(configOption())
    .addOption(stateOption('the file that "fit" wrote').makeOptionMandatory());
  addSpecOptions(addResultOptions(command, OUTPUT_HELP))
    .addHelpText('after', examples(EXAMPLES))
    .action(async (spec: string, flags: ResultFlags & { state: string }) => {
      const { executeSource } = await import('../job-command/execute-source.js');
      await executeSource('transform', spec, flags);
    });
}
