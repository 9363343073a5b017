import { execFile } from 'node:child_process';

/** Runs a program and gives its standard output. A failure carries all that it printed. */
export function run(command: string, words: readonly string[], folder: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(command, words, { cwd: folder, maxBuffer: 2 ** 28 }, (error, output) =>
      error ? reject(new Error(`${error.message}\n${output}`)) : resolve(output),
    );
    child.stdin?.end();
  });
}
