import type { Command } from 'commander';
import {
  OUTPUT_HELP,
  addResultOptions,
  addSpecOptions,
  configOption,
  examples,
} from '../options.js';
import type { ResultFlags } from '../options.js';

const EXAMPLES = [
  'run features.yaml',
  'run features.yaml --output features.parquet --report report.html',
  'run features.yaml --snapshot 2024-06-30 --table sales=june.csv -o june.parquet',
  "run features.yaml --set 'steps.aggregate.windows=[7d, 30d]'",
  'run churn.loom --table sales=today.csv -o scoring.parquet',
  'run features.yaml --engine duckdb --memory-limit 2GB -o features.parquet',
  'run features.yaml --engine spark --remote sc://localhost:15002',
];

export function addRun(program: Command): void {
  const command = program
    .command('run')
    .summary('compute the features of a spec')
    .description(
      'Fits the steps of a spec and computes its result. Without an output, shows a preview.',
    )
    .argument('<spec>', 'a YAML or JSON spec, an artifact, or an application')
    .addOption(configOption());
  addSpecOptions(addResultOptions(command, OUTPUT_HELP))
    .addHelpText('after', examples(EXAMPLES))
    .action(async (spec: string, flags: ResultFlags) => {
      const { executeSource } = await import('../job-command/execute-source.js');
      await executeSource('run', spec, flags);
    });
}
