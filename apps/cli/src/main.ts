import { createProgram, runCommand } from './program.js';

/** Hundreds of modules that nearly every command goes on to import. */
const COMMON_MODULES = ['@featureloom/pipeline/internal', '@featureloom/io/internal'];

export async function main(): Promise<void> {
  // A reader such as `head` may leave early, which is no fault.
  process.stdout.on('error', (error: NodeJS.ErrnoException) => {
    if (error.code !== 'EPIPE') throw error;
    process.exit();
  });
  const program = createProgram().hook('preAction', loadCommonModules);
  process.exitCode = await runCommand(process.argv.slice(2), program);
}

/** `require` reads them without waiting for the event loop, and so is quicker than `import`. */
function loadCommonModules(): void {
  if (!process.features.require_module) return;
  const require = process.getBuiltinModule('node:module').createRequire(import.meta.url);
  for (const name of COMMON_MODULES) require(name);
}
