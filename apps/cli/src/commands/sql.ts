import { Option, type Command } from 'commander';
import { addSpecOptions, examples, stateOption } from '../options.js';
import type { SqlFlags } from '../spec-command/print-sql.js';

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
  addSpecOptions(command)
    .addHelpText('after', examples(EXAMPLES))
    .action(async (path: string, flags: SqlFlags) => {
      const { printSql } = await import('../spec-command/print-sql.js');
      await printSql(path, flags);
    });
}
