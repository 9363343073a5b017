import type { Command } from 'commander';
import { addSpecOptions, examples, stateOption, type SpecFlags } from '../options.js';

interface CheckFlags extends SpecFlags {
  readonly state?: string;
  readonly json?: boolean;
}

const EXAMPLES = ['check features.yaml', 'check features.yaml --state state.json --json'];

export function addCheck(program: Command): void {
  const command = program
    .command('check')
    .summary('validate a spec without computing')
    .description('Checks a spec, its output, and the names and types of the columns that it uses.')
    .argument('<spec>', 'a YAML or JSON spec')
    .addOption(stateOption())
    .option('--json', 'print the verdict as JSON');
  addSpecOptions(command).addHelpText('after', examples(EXAMPLES)).action(check);
}

async function check(path: string, flags: CheckFlags): Promise<void> {
  const { checkOutputs } = await import('@featureloom/pipeline/internal');
  const { withSpec } = await import('../spec-command/with-spec.js');
  const { asJson, withJsonFailure } = await import('../terminal/json.js');
  await withJsonFailure(flags, () =>
    withSpec(path, flags, async ({ run, terminal }) => {
      await checkOutputs(run.host, run.host.target(), {});
      await run.check();
      const { warnings } = run.setting.log;
      if (flags.json) terminal.print(asJson({ valid: true, warnings }));
      else if (!flags.quiet) terminal.print(`${path} is valid.`);
    }),
  );
}
