import { pathToFileURL } from 'node:url';
import { builtFile, runProcess } from './processes.js';
import { secondsOf } from './timing.js';
import type { Timing } from './timing.js';

export const FEATURELOOM = builtFile('../../../apps/cli/bin/featureloom.js');

/** Times Node programs from start to end. Taking turns spreads the machine's own noise over all. */
export async function timePrograms(
  programs: readonly (readonly string[])[],
  rounds: number,
): Promise<Timing[]> {
  const reporter = pathToFileURL(builtFile('measure/report-memory.js')).href;
  const timings = programs.map(() => ({ seconds: [] as number[], peakBytes: 0 }));
  for (let round = 0; round < rounds; round++) {
    for (const [index, timing] of timings.entries()) {
      const run = (): void => {
        const printed = runProcess(process.execPath, ['--import', reporter, ...programs[index]]);
        timing.peakBytes = Math.max(timing.peakBytes, Number(printed.split('\n').at(-1)));
      };
      timing.seconds.push(await secondsOf(run));
    }
  }
  return timings;
}
