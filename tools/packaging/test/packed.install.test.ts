import { existsSync, readFileSync, readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest';
import { compile, importedPackages, runProgram, typeErrors } from '../src/consumer.js';
import { examplesOf, isRunnable, readPage } from '../src/markdown.js';
import { run } from '../src/run.js';
import { startScopeRegistry } from '../src/scope-registry.js';
import { packAll } from '../src/tarballs.js';
import { entriesOf, publishedPackages, workspacePackages } from '../src/workspace.js';
import { INSTALL, INSTALL_MILLISECONDS, itRunsTheCommand } from './installed-command.js';
import { scratchFolder, write } from './scratch.js';

const folder = scratchFolder();
const libraries = publishedPackages().filter((member) => entriesOf(member).length > 0);
const versions = Object.assign(
  {},
  ...workspacePackages().map(({ name, version, dependencies }) => ({
    ...dependencies,
    [name]: version,
  })),
);
let tarballs;
let registry;

beforeAll(async () => {
  tarballs = await packAll(join(folder, 'tarballs'));
  registry = await startScopeRegistry(tarballs);
});

afterAll(() => registry?.close());

function writeManifest(project, names) {
  const dependencies = Object.fromEntries(names.map((name) => [name, versions[name]]));
  write(join(project, 'package.json'), { name: `uses-${basename(project)}`, dependencies });
}

/** A project that imports every entry of a library and holds its README's examples. */
function writeProject(project, library) {
  const imports = entriesOf(library).map(({ specifier }) => `import '${specifier}';\n`);
  const examples = examplesOf(readPage(join(library.folder, 'README.md'))).filter(isRunnable);
  const programs = [imports.join(''), ...examples.map(({ code }) => code)];
  writeManifest(project, programs.flatMap(importedPackages));
  return programs.map((code, index) => write(join(project, `program-${index}.mts`), code));
}

describe('where a package sees only what it declares', () => {
  const projects = join(folder, 'isolated');
  const programs = new Map();
  let compiled;

  beforeAll(async () => {
    for (const library of libraries) {
      programs.set(library.name, writeProject(join(projects, basename(library.folder)), library));
    }
    writeManifest(join(projects, 'cli'), ['@featureloom/cli']);
    write(join(projects, 'package.json'), { workspaces: readdirSync(projects) });
    await run('npm', [...INSTALL, '--install-strategy=linked', registry.npmFlag], projects);
    compiled = compile([...programs.values()].flat());
  }, INSTALL_MILLISECONDS);

  it.each(libraries.map(({ name }) => name))('%s loads and runs its examples', async (name) => {
    for (const file of programs.get(name)) {
      expect(typeErrors(compiled, file)).toEqual([]);
      await runProgram(file);
    }
  });

  it('the declarations compile without skipLibCheck', () => {
    const ours = compiled
      .getSourceFiles()
      .map(({ fileName }) => fileName)
      .filter((file) => file.includes('/node_modules/@featureloom/'));
    expect(ours.length).toBeGreaterThan(libraries.length);
    expect(ours.flatMap((file) => typeErrors(compiled, file))).toEqual([]);
  });

  it('an undeclared package is out of reach', async () => {
    const installed = join(projects, 'config/node_modules/@featureloom/config');
    await expect(runProgram(write(join(installed, 'a.mts'), "import 'arquero';"))).rejects.toThrow(
      "Cannot find package 'arquero'",
    );
  });

  itRunsTheCommand(join(projects, 'cli'));
});

it('config alone brings nothing heavy', { timeout: INSTALL_MILLISECONDS }, async () => {
  const project = join(folder, 'light');
  writeManifest(project, ['@featureloom/config']);
  await run('npm', [...INSTALL, registry.npmFlag], project);
  const { packages } = JSON.parse(readFileSync(join(project, 'package-lock.json'), 'utf8'));
  expect(Object.keys(packages).map((path) => path.replace('node_modules/', ''))).toEqual([
    '',
    '@date-fns/tz',
    '@featureloom/config',
    '@featureloom/core',
    'fastest-levenshtein',
  ]);
});

it('the tarballs install together, unpublished', { timeout: INSTALL_MILLISECONDS }, async () => {
  const project = join(folder, 'unpublished');
  writeManifest(project, []);
  const empty = await startScopeRegistry();
  onTestFinished(empty.close);
  const paths = [...tarballs.values()].map(({ path }) => path);
  await run('npm', [...INSTALL, empty.npmFlag, ...paths], project);
  expect(existsSync(join(project, 'node_modules/.bin/featureloom'))).toBe(true);
  const code = "import { table } from 'arquero';\nimport '@featureloom/features';";
  await runProgram(write(join(project, 'program.mts'), code));
});
