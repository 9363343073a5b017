// Loading the command's several hundred modules takes longer than a small run. So the build bundles
// them, and V8's compiled code is kept. The bundle has its own copy of every class, which users'
// classes and the server would not know, so those run on the installed packages.
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { loadWithCodeCache } from './code-cache.js';

const COMPUTING_COMMANDS = ['run', 'fit', 'transform'];
const BUNDLED_COMMANDS = [...COMPUTING_COMMANDS, 'check', 'explain', 'sql', 'report', 'init'];

export async function start(): Promise<void> {
  // A reader such as `head` may leave early, which is no fault.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
    process.exit();
  });
  const words = process.argv.slice(2);
  process.exitCode = (await runBundled(words)) ?? (await runInstalled(words));
}

async function runBundled(words: readonly string[]): Promise<number | undefined> {
  const importsCode = words.some((word) => word.startsWith('--import'));
  if (importsCode || !BUNDLED_COMMANDS.includes(words[0])) return undefined;
  const path = fileURLToPath(new URL('../bundle/command.cjs', import.meta.url));
  // What is kept is what one run has compiled, and these commands compile the most.
  const bundle = loadWithCodeCache(path, { mayKeep: COMPUTING_COMMANDS.includes(words[0]) });
  return (bundle as typeof import('./command.js')).runWithoutClasses(words);
}

async function runInstalled(words: readonly string[]): Promise<number> {
  const program = new URL('../program.js', import.meta.url);
  // `require` reads modules without waiting for the event loop, and so is quicker than `import`.
  const loaded: unknown = process.features.require_module
    ? createRequire(program)(fileURLToPath(program))
    : await import(program.href);
  return (loaded as typeof import('../program.js')).runCommand(words);
}
