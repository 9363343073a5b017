// For a quick start, this file and the commands load all but Commander only once an action runs.
import { Command, CommanderError } from 'commander';
import { addCheck } from './commands/check.js';
import { addExplain } from './commands/explain.js';
import { addInit } from './commands/init.js';
import { addJob } from './commands/job.js';
import { addPack } from './commands/pack.js';
import { addReport } from './commands/report.js';
import { addRunCommands } from './commands/run.js';
import { addServe } from './commands/serve.js';
import { addSql } from './commands/sql.js';
import { examples } from './options.js';

const COMMANDS = [
  addInit,
  addRunCommands,
  addCheck,
  addExplain,
  addReport,
  addSql,
  addJob,
  addPack,
  addServe,
];
const WRONG_CALL = 2;

const EXAMPLES = [
  'init sales.csv',
  'run features.yaml --output features.parquet --report report.html',
  'help run',
];

export function createProgram(): Command {
  const program = new Command('featureloom')
    .description('Turns event tables into the wide tables that models train on.')
    .version(ownVersion())
    .showHelpAfterError('Add --help to see the options.')
    .configureOutput({
      outputError: (text, write) => write(text.replace(/(token=)[^;\s']+/gi, '$1***')),
    })
    .addHelpText('after', examples(EXAMPLES))
    .addHelpText('after', '\nExit codes: 0 success, 1 a fault in the data or spec, 2 a wrong call.')
    .exitOverride();
  for (const add of COMMANDS) add(program);
  return program;
}

/** Runs the command line, and gives its exit code. */
export async function runCommand(
  words: readonly string[],
  program: Command = createProgram(),
): Promise<number> {
  try {
    await program.parseAsync(words, { from: 'user' });
    return 0;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : WRONG_CALL;
    const { reportFailure } = await import('./terminal/failure.js');
    return reportFailure(error);
  }
}

function ownVersion(): string {
  const { readFileSync } = process.getBuiltinModule('node:fs');
  const text = readFileSync(new URL('../package.json', import.meta.url), 'utf8');
  return (JSON.parse(text) as { version: string }).version;
}
