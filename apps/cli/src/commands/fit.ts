import type { Command } from 'commander';
import {
  addResultOptions,
  addSpecOptions,
  configOption,
  examples,
  stateOption,
} from '../options.js';
import type { ResultFlags } from '../options.js';

const EXAMPLES = [
  'fit features.yaml --state state.json',
  'fit features.yaml --state state.json --output training.parquet',
];

export function addFit(program: Command): void {
  const command = program
    .command('fit')
    .summary('learn categories, medians and scales, and save them')
    .description(
      'Learns what the steps of a spec need from the data, and saves it for "transform".',
    )
    .argument('<spec>', 'a YAML or JSON spec, an artifact, or an application')
    .addOption(configOption())
    .addOption(stateOption('the JSON file to write').makeOptionMandatory());
  addSpecOptions(addResultOptions(command, 'also write the training table, with its labels'))
    .addHelpText('after', examples(EXAMPLES))
    .action(async (spec: string, flags: ResultFlags & { state: string }) => {
      const { executeSource } = await import('../job-command/execute-source.js');
      await executeSource('fit', spec, flags);
    });
}
