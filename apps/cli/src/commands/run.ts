import type { Command } from 'commander';
import { addSpecOptions, configOption, examples, filled, stateOption } from '../options.js';
import type { CommandFlags } from '../options.js';

const OUTPUT_HELP = 'a .csv, .parquet, .arrow or .jsonl file, or - for CSV on standard output';

/** The three commands that compute a result, which differ in what they do with fitted state. */
const COMMANDS = {
  run: {
    summary: 'compute the features of a spec',
    description:
      'Fits the steps of a spec and computes its result. Without an output, shows a preview.',
    state: undefined,
    output: OUTPUT_HELP,
    calls: [
      'run features.yaml',
      'run features.yaml --output features.parquet --report report.html',
      'run features.yaml --snapshot 2024-06-30 --table sales=june.csv -o june.parquet',
      "run features.yaml --set 'steps.aggregate.windows=[7d, 30d]'",
      'run churn.loom --table sales=today.csv -o scoring.parquet',
      'run features.yaml --engine duckdb --memory-limit 2GB -o features.parquet',
      'run features.yaml --engine spark --remote sc://localhost:15002',
    ],
  },
  fit: {
    summary: 'learn categories, medians and scales, and save them',
    description:
      'Learns what the steps of a spec need from the data, and saves it for "transform".',
    state: 'the JSON file to write',
    output: 'also write the training table, with its labels',
    calls: [
      'fit features.yaml --state state.json',
      'fit features.yaml --state state.json --output training.parquet',
    ],
  },
  transform: {
    summary: 'apply a fitted spec to new data',
    description: 'Gives new data the columns of training. Only --labels keeps the labels.',
    state: 'the file that "fit" wrote',
    output: OUTPUT_HELP,
    calls: [
      'transform features.yaml --state state.json --snapshot 2024-06-30 -o scoring.parquet',
      'transform features.yaml --state state.json --snapshot 2024-05-31 --labels -o validation.csv',
      'transform features.yaml --state state.json --table sales=today.csv',
    ],
  },
};

export function addRunCommands(program: Command): void {
  for (const [name, { summary, description, state, output, calls }] of Object.entries(COMMANDS)) {
    const command = program
      .command(name)
      .summary(summary)
      .description(description)
      .argument('<spec>', 'a YAML or JSON spec, an artifact, or an application')
      .addOption(configOption());
    if (state) command.addOption(stateOption(state).makeOptionMandatory());
    if (name === 'transform') command.option('--labels', 'keep the labels, for a validation set');
    addSpecOptions(
      command
        .option('-o, --output <file>', output, filled)
        .option('--report <file>', 'also write an HTML page about the result', filled)
        .option('--manifest <file>', 'also write a JSON record of the run', filled),
    )
      .addHelpText('after', examples(calls))
      .action(async (spec: string, flags: CommandFlags) => {
        const { executeSource } = await import('../job-command/execute-source.js');
        await executeSource(name as keyof typeof COMMANDS, spec, flags);
      });
  }
}
