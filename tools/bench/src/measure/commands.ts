import { pathToFileURL } from 'node:url';
import { builtFile, runProcess } from './processes.js';
import { repeat, secondsOf } from './timing.js';
import type { Timing } from './timing.js';

export const FEATURELOOM = builtFile('../../../apps/cli/bin/featureloom.js');

/** Times a Node program from its start to its end. */
export async function timeProgram(words: readonly string[]): Promise<Timing> {
  const reporter = pathToFileURL(builtFile('measure/report-memory.js')).href;
  let printed = '';
  const seconds = await repeat(() =>
    secondsOf(() => (printed = runProcess(process.execPath, ['--import', reporter, ...words]))),
  );
  return { seconds, peakBytes: Number(printed.split('\n').at(-1)) };
}
