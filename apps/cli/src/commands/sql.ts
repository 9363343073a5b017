import { Option } from 'commander';
import type { Command } from 'commander';
import { addSpecOptions, examples, stateOption } from '../options.js';
import type { SpecFlags } from '../options.js';

interface SqlFlags extends SpecFlags {
  readonly dialect: 'duckdb' | 'spark';
  readonly state?: string;
}

const EXAMPLES = [
  'sql features.yaml --dialect duckdb > features.sql',
  'sql features.yaml --dialect spark --state state.json --remote sc://localhost:15002',
];

export function addSql(program: Command): void {
  const dialect = new Option('-d, --dialect <name>', 'whose SQL to write');
  const command = program
    .command('sql')
    .summary('print the SQL of a spec')
    .description(
      'Prints one statement that gives the result. What the steps learn is written into it.',
    )
    .argument('<spec>', 'a YAML or JSON spec')
    .addOption(dialect.choices(['duckdb', 'spark']).default('duckdb'))
    .addOption(stateOption('write the SQL for scoring with this state'));
  addSpecOptions(command).addHelpText('after', examples(EXAMPLES)).action(printSql);
}

async function printSql(path: string, flags: SqlFlags): Promise<void> {
  const { specSql } = await import('@featureloom/pipeline/internal');
  const { withRequest } = await import('../spec-command/with-spec.js');
  const { refuseIncluded } = await import('../job-command/refuse-included.js');
  await refuseIncluded(path, flags);
  await withRequest(path, flags, async ({ spec, request, terminal }) => {
    terminal.print(await specSql(spec, flags.dialect, request));
  });
}
