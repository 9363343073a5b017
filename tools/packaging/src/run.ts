import { execFile } from 'node:child_process';

// `npm run` passes on this setting of the workspace, which a user's project does not have.
const env = { ...process.env, npm_config_ignore_scripts: undefined };

/** Runs a program and gives its standard output. A failure carries all that it printed. */
export function run(command: string, words: readonly string[], folder: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const options = { cwd: folder, env, maxBuffer: 2 ** 28 };
    const child = execFile(command, words, options, (error, output) =>
      error ? reject(new Error(`${error.message}\n${output}`)) : resolve(output),
    );
    child.stdin?.end();
  });
}
