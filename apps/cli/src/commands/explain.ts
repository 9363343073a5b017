import type { Command } from 'commander';
import { addSpecOptions, examples, stateOption, type SpecFlags } from '../options.js';

interface ExplainFlags extends SpecFlags {
  readonly state?: string;
  readonly json?: boolean;
}

const EXAMPLES = ['explain features.yaml', 'explain features.yaml --json > columns.json'];

export function addExplain(program: Command): void {
  const command = program
    .command('explain')
    .summary('say what each column of the result means')
    .description(
      'Lists each column with its meaning, sources and window, then the plan and the size.',
    )
    .argument('<spec>', 'a YAML or JSON spec')
    .addOption(stateOption())
    .option('--json', 'print JSON');
  addSpecOptions(command).addHelpText('after', examples(EXAMPLES)).action(explain);
}

async function explain(path: string, flags: ExplainFlags): Promise<void> {
  const { explainRun } = await import('@featureloom/spec/internal');
  const { withSpec } = await import('../spec-command/with-spec.js');
  const { formatExplanation } = await import('../terminal/explanation.js');
  const { asJson, withJsonFailure } = await import('../terminal/json.js');
  await withJsonFailure(flags, () =>
    withSpec(path, flags, async ({ run, terminal }) => {
      const explanation = await explainRun(run);
      terminal.print(flags.json ? asJson(explanation) : formatExplanation(explanation));
    }),
  );
}
