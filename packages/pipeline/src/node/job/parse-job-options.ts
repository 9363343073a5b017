import { FeatureloomError } from '@featureloom/core/internal';
import { Command, CommanderError } from 'commander';
import { addJobFlags, type JobOptions } from './job-flags.js';

/**
 * Reads the options of `featureloom job` from a program's own arguments. A wrong one is an error.
 * With `--help` it prints the usage and ends the process.
 *
 * @example
 * const job = parseJobOptions(process.argv.slice(2));
 */
export function parseJobOptions(words: readonly string[]): JobOptions {
  const command = new Command('job')
    .configureOutput({ outputError: () => undefined })
    .exitOverride((error) => {
      if (error.exitCode !== 0) throw error;
    });
  const read = addJobFlags(command);
  try {
    command.parse(words, { from: 'user' });
    return read();
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    const [reason, fix] = error.message.replace(/^error: /, '').split(/(?<=\.) |\n/);
    throw new FeatureloomError('INVALID_OPTION', `Wrong call: ${reason.replace(/\.$/, '')}`, {
      fix: fix ?? 'Add --help to see the options.',
    });
  }
}
