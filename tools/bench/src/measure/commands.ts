import { builtFile, runProcess, PYTHON } from './processes.js';
import type { Timing } from './timing.js';

export const FEATURELOOM = [process.execPath, builtFile('../../../apps/cli/bin/featureloom.js')];

export function pythonScript(name: string): string[] {
  return [PYTHON, '-B', builtFile(`../python/${name}.py`)];
}

/** Times commands from start to end. Taking turns spreads the machine's own noise over all. */
export function timeCommands(commands: readonly (readonly string[])[], rounds: number): Timing[] {
  const [python, ...measure] = pythonScript('measure');
  const timings = commands.map(() => ({ seconds: [] as number[], peakBytes: 0 }));
  for (let round = 0; round < rounds; round++) {
    timings.forEach((timing, index) => {
      const printed = runProcess(python, [...measure, ...commands[index]]);
      const { seconds, peakBytes } = JSON.parse(printed.trimEnd().split('\n').at(-1)!) as Timing;
      timing.seconds.push(...seconds);
      timing.peakBytes = Math.max(timing.peakBytes, peakBytes);
    });
  }
  return timings;
}
