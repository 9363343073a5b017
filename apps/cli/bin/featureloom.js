#!/usr/bin/env node
// Checked in, so that an install can link the command before anything is built.
// An import of node:fs would also load its streams and promises, and slow down every start.
const { existsSync } = process.getBuiltinModule('node:fs');
const { createRequire } = process.getBuiltinModule('node:module');

const ENTRY = '../dist/main.js';

if (existsSync(new URL(ENTRY, import.meta.url))) {
  // Reading modules without waiting for the event loop saves a third of the start.
  const { main } = process.features.require_module
    ? createRequire(import.meta.url)(ENTRY)
    : await import(ENTRY);
  await main();
} else {
  console.error('Error: Featureloom is not built yet. Run "npm run build" in its folder.');
  process.exitCode = 1;
}
