import { addJobFlags } from '@featureloom/pipeline/internal/job-flags';
import type { Command } from 'commander';
import type { JobFlags } from '../job-command/job.js';
import { configOption, examples, filled, specOptions, stateOption } from '../options.js';

const EXAMPLES = [
  'job features.yaml -i staff -o features -p region -v 11,21 -g company -c region',
  'job churn.loom -l true -i today.parquet -o scoring.parquet',
  'job features.yaml --remote sc://localhost:15002 -i hr.staff -o hr.features -s 1600 -s text',
];

export function addJob(program: Command): void {
  const command = program
    .command('job')
    .summary('run a spec or an artifact as a partitioned job')
    .description('Runs with the input, grouping, partitions and output that a scheduler gives.')
    .argument('<source>', 'a spec, an artifact, or an application file or its folder');
  const readJob = addJobFlags(command);
  command
    .addOption(stateOption('score with this state instead of fitting'))
    .option('--save-state <file>', 'also write the fitted state', filled)
    .option('--manifest <file>', 'also write a JSON record of the run', filled)
    .addOption(configOption());
  for (const option of specOptions()) {
    // The scripts that this command serves use -t for Tungsten.
    if (option.short === '-t')
      Object.assign(option, { short: undefined, flags: option.flags.slice(4) });
    command.addOption(option);
  }
  command
    .addHelpText('after', examples(EXAMPLES))
    .action(async (source: string, flags: JobFlags) => {
      const options = readJob();
      const { job } = await import('../job-command/job.js');
      await job(source, options, flags);
    });
}
