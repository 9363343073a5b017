import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { run } from '../src/run.js';
import { startScopeRegistry } from '../src/scope-registry.js';
import { ROOT } from '../src/workspace.js';
import { INSTALL, INSTALL_MILLISECONDS, itRunsTheCommand } from './installed-command.js';
import { scratchFolder, write } from './scratch.js';

const project = scratchFolder();
let registry;

// This installs the last commit, without any changes made since.
beforeAll(async () => {
  registry = await startScopeRegistry();
  write(join(project, 'package.json'), {});
  const commit = (await run('git', ['rev-parse', 'HEAD'], ROOT)).trim();
  const address = `git+${pathToFileURL(join(ROOT, '.git'))}#${commit}`;
  await run('npm', [...INSTALL, registry.npmFlag, address], project);
}, INSTALL_MILLISECONDS);

afterAll(() => registry?.close());

it('asks no registry for our packages', () => {
  expect(registry.requests).toEqual([]);
});

itRunsTheCommand(project);
