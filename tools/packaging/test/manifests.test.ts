import { readFileSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { ROOT, publishedPackages, readManifest, workspacePackages } from '../src/workspace.js';

const root = readManifest(ROOT);
const members = workspacePackages();
const locked = Object.entries(
  JSON.parse(readFileSync(join(ROOT, 'package-lock.json'), 'utf8')).packages,
);

const wanted = [{ ...root, dependencies: {} }, ...members].flatMap((member) =>
  Object.entries({ ...member.dependencies, ...member.devDependencies }).map(([name, version]) => ({
    by: member.name,
    name,
    version,
  })),
);

it('asks for exact versions', () => {
  expect(wanted.filter(({ version }) => !/^\d+\.\d+\.\d+(-[\w.]+)?$/.test(version))).toEqual([]);
});

// For one of our own packages, any other version would be looked up in the registry.
it('asks for one version of each package', () => {
  const versions = new Map([...wanted, ...members].map(({ name, version }) => [name, version]));
  expect(wanted.filter(({ name, version }) => versions.get(name) !== version)).toEqual([]);
});

it('publishes nothing that needs a private package', () => {
  const unpublished = members.filter((member) => member.private).map(({ name }) => name);
  const needed = publishedPackages().flatMap(({ dependencies = {} }) => Object.keys(dependencies));
  expect(needed.filter((name) => unpublished.includes(name))).toEqual([]);
});

it('states the same licence and Node versions everywhere', () => {
  for (const { name, license, engines } of publishedPackages()) {
    expect({ name, license, engines }).toEqual({ name, license: 'MIT', engines: root.engines });
  }
});

it('locks no registry host', () => {
  expect(locked.filter(([, { resolved = '' }]) => resolved.includes('://'))).toEqual([]);
});

// An install from git bundles these at a path where Node does not look. To move one to the top,
// add it to the root's devDependencies.
it('installs no dependency of a published package inside that package', () => {
  const nested = locked.filter(
    ([path, { dev }]) => !dev && /^(packages|apps)\/[^/]+\/node_modules\//.test(path),
  );
  expect(nested.map(([path]) => path)).toEqual([]);
});

it.each(['features', 'multipliers', 'milestones', 'timeseries', 'transforms', 'spec'])(
  '%s installs no native code, gRPC or bundler',
  (name) => {
    const entries = new Map(locked);
    const installed = new Set([`@featureloom/${name}`]);
    for (const own of installed) {
      const entry = entries.get(`node_modules/${own}`);
      const { dependencies, optionalDependencies, hasInstallScript, os } = entry.link
        ? entries.get(entry.resolved)
        : entry;
      expect({ own, hasInstallScript, os }).toEqual({ own });
      for (const other of Object.keys({ ...dependencies, ...optionalDependencies }))
        installed.add(other);
    }
    expect([...installed].filter((own) => /duckdb|grpc|esbuild|lz4/.test(own))).toEqual([]);
  },
);

it('exports no two types under one name', () => {
  const sources = members
    .filter(({ folder }) => !folder.startsWith(join(ROOT, 'tools')))
    .flatMap(({ folder }) =>
      readdirSync(join(folder, 'src'), { recursive: true })
        .filter((file) => file.endsWith('.ts'))
        .map((file) => join(folder, 'src', file)),
    );
  const names = sources.flatMap(
    (file) =>
      readFileSync(file, 'utf8').match(/(?<=^export (abstract )?(class|interface|type) )\w+/gm) ??
      [],
  );
  // A class in `data` and its interface in `features` are one thing. Both kinds of state are released.
  expect(names.filter((name, index) => names.indexOf(name) < index).sort()).toEqual([
    'Dataset',
    'FittedState',
    'Joiner',
  ]);
});
