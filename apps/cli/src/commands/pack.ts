import type { Command } from 'commander';
import {
  configOption,
  examples,
  filled,
  names,
  quietOption,
  specOptions,
  stateOption,
} from '../options.js';
import type { PackFlags } from '../job-command/pack.js';

const EXAMPLES = [
  'pack features.yaml --state state.json -o churn.loom',
  'pack features.yaml --state state.json --include stores -o churn.loom',
  'pack application.yaml --config production.json -o churn.loom',
];

export function addPack(program: Command): void {
  const command = program
    .command('pack')
    .summary('put a spec or classes, with their state, into one file')
    .description('Makes an artifact for "run", "job" and the server. It is the same every time.')
    .argument('<source>', 'a spec, or an application file or its folder')
    .option('-o, --output <file>', "the artifact (default: the source's name with .loom)", filled)
    .addOption(stateOption('the file that "fit" wrote; with it, the artifact scores'))
    .addOption(configOption())
    .option('--include <tables>', 'tables of the spec to put in, such as lookups', names);
  const overrides = specOptions().filter(({ long }) => /^--(table|snapshot|set)$/.test(long!));
  for (const option of [...overrides, quietOption()]) command.addOption(option);
  command
    .addHelpText('after', examples(EXAMPLES))
    .action(async (source: string, flags: PackFlags) => {
      const { pack } = await import('../job-command/pack.js');
      await pack(source, flags);
    });
}
