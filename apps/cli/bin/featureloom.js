#!/usr/bin/env node
// Checked in, so that an install can link the command before anything is built.
// It is CommonJS, because starting Node's loader of ES modules would slow down every run.
const { existsSync } = require('node:fs');
const { join } = require('node:path');

const entry = join(__dirname, '../dist/bundle/start.cjs');

if (existsSync(entry)) {
  require(entry).start();
} else {
  console.error('Error: Featureloom is not built yet. Run "npm run build" in its folder.');
  process.exitCode = 1;
}
