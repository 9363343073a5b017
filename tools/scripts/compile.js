// Compiles the package in the working folder. `npm run typecheck` checks the types, once for all.
import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync, rmdirSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join, resolve } from 'node:path';

const EMITTED = /^TSFILE: (.+)$/gm;

/** Emptying the folder beforehand would break programs that run from it meanwhile. */
function removeAllBut(wanted, folder) {
  for (const entry of readdirSync(folder, { withFileTypes: true })) {
    const path = join(folder, entry.name);
    if (entry.isDirectory()) removeAllBut(wanted, path);
    else if (!wanted.has(path)) rmSync(path);
  }
  if (readdirSync(folder).length === 0) rmdirSync(folder);
}

const compiler = createRequire(import.meta.url).resolve('typescript/bin/tsc');
const { status, stdout } = spawnSync(
  process.execPath,
  [compiler, '--noCheck', '--listEmittedFiles'],
  { encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] },
);
if (status !== 0) {
  console.error(stdout.replace(EMITTED, '').trim());
  process.exit(status ?? 1);
}
const emitted = Array.from(stdout.matchAll(EMITTED), ([, path]) => resolve(path));
removeAllBut(new Set(emitted), resolve('dist'));
