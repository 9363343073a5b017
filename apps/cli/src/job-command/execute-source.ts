import type { Manifest } from '@featureloom/pipeline/internal';
import { kindOfSource } from '@featureloom/pipeline/internal/source-kind';
import type { CommandFlags } from '../options.js';
import { execute } from '../spec-command/execute.js';

/** `run`, `fit` or `transform` for any source. A plain spec loads nothing that the others need. */
export async function executeSource(
  command: Manifest['command'],
  path: string,
  given: CommandFlags,
): Promise<void> {
  const isPlain = given.config === undefined && (await kindOfSource(path)) === 'spec';
  if (isPlain) return execute(command, path, given);
  const { withSource } = await import('./with-source.js');
  const isFit = command === 'fit';
  return withSource(path, given, {
    spec(source, flags) {
      const state = isFit ? undefined : flags.request?.state;
      const request = { ...flags.request, state };
      return execute(state ? 'transform' : command, source, { ...flags, request });
    },
    async classes(source, flags) {
      const { executeClasses } = await import('./execute-classes.js');
      const saving = isFit && { state: undefined, saveState: flags.state };
      return executeClasses(command, source, { ...flags, ...saving });
    },
  });
}
