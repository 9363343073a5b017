#!/usr/bin/env node
// Checked in, so that an install can link the command before anything is built.
// An import of node:fs would also load its streams and promises, and slow down every start.
const { existsSync } = process.getBuiltinModule('node:fs');

const main = new URL('../dist/main.js', import.meta.url);
if (existsSync(main)) {
  await import(main.href);
} else {
  console.error('Error: Featureloom is not built yet. Run "npm run build" in its folder.');
  process.exitCode = 1;
}
