import { execFileSync, spawnSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import type { Entry } from './child.js';
import type { Timing } from './timing.js';

export const PYTHON = process.env.BENCH_PYTHON ?? 'python3';

/** The path of a file of this package, from its built folder. */
export function builtFile(path: string): string {
  return fileURLToPath(new URL(`../../dist/${path}`, import.meta.url));
}

/** Gives what the process prints, and throws if it fails. */
export function runProcess(command: string, words: readonly string[]): string {
  return execFileSync(command, words, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
    maxBuffer: Infinity,
  });
}

export function timeEntry(entry: Entry): Timing {
  const words = ['--expose-gc', builtFile('measure/child.js'), JSON.stringify(entry)];
  return JSON.parse(runProcess(process.execPath, words)) as Timing;
}

/** The version of a Python package, where it is installed along with pyarrow. */
export function pythonVersionOf(name: string): string | undefined {
  const program = `from importlib.metadata import version; version("pyarrow"); print(version("${name}"))`;
  const { status, stdout } = spawnSync(PYTHON, ['-c', program], { encoding: 'utf8' });
  return status === 0 ? stdout.trim() : undefined;
}

export function timePython(name: string, input: string, output: string): Timing {
  const script = builtFile(`../python/run_${name}.py`);
  return JSON.parse(runProcess(PYTHON, ['-B', script, input, output])) as Timing;
}
