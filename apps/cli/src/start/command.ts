// The entry of the bundle.
import { kindOfSource } from '@featureloom/pipeline/internal/source-kind';
import { CommanderError } from 'commander';
import { createProgram, runCommand } from '../program.js';

/** Gives the exit code, or undefined where the source may have classes and nothing was done. */
export async function runWithoutClasses(words: readonly string[]): Promise<number | undefined> {
  let mayHaveClasses = false;
  const program = createProgram().hook('preAction', async (_, command) => {
    const [source] = command.args;
    mayHaveClasses =
      command.name() !== 'init' &&
      (command.getOptionValue('config') !== undefined || (await kindOfSource(source)) !== 'spec');
    if (mayHaveClasses) throw new CommanderError(0, 'featureloom.handOver', '');
  });
  const exitCode = await runCommand(words, program);
  return mayHaveClasses ? undefined : exitCode;
}
