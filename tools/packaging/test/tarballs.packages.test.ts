import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { checkPackage, createPackageFromTarballData } from '@arethetypeswrong/core';
import { publint } from 'publint';
import { formatMessage } from 'publint/utils';
import { beforeAll, describe, expect, it } from 'vitest';
import { readPage } from '../src/markdown.js';
import { packAll } from '../src/tarballs.js';
import { ROOT, entriesOf, publishedPackages } from '../src/workspace.js';
import { scratchFolder } from './scratch.js';

const folder = scratchFolder();
let tarballs;

beforeAll(async () => {
  tarballs = await packAll(folder);
});

const pathsIn = (target) =>
  typeof target === 'string' ? [posix.normalize(target)] : Object.values(target).flatMap(pathsIn);

/** The packages are ES modules with `exports`, which `require` and Node 10 are not meant to load. */
const concernsImport = ({ resolutionKind, resolutionOption }) =>
  !['node10', 'node16-cjs'].includes(resolutionKind ?? resolutionOption);

describe.each(publishedPackages().map((member) => [member.name, member]))('%s', (name, member) => {
  const bytes = () => new Uint8Array(readFileSync(tarballs.get(name).path));

  it('holds a README, the licence and every file that its manifest names', () => {
    const named = pathsIn([member.exports ?? {}, member.imports ?? {}, member.bin ?? {}]);
    const { files } = tarballs.get(name);
    expect(['README.md', 'LICENSE', ...named].filter((path) => !files.includes(path))).toEqual([]);
    expect(readFileSync(join(member.folder, 'LICENSE'), 'utf8')).toBe(
      readFileSync(join(ROOT, 'LICENSE'), 'utf8'),
    );
  });

  it('passes publint', async () => {
    const { messages, pkg } = await publint({
      pack: { tarball: bytes().buffer },
      level: 'warning',
      strict: true,
    });
    expect(messages.map((message) => formatMessage(message, pkg))).toEqual([]);
  });

  describe.runIf(entriesOf(member).length > 0)('as a library', () => {
    it('has an example in its README', () => {
      const { blocks } = readPage(join(member.folder, 'README.md'));
      const needsCluster = name === '@featureloom/spark';
      expect(blocks.map(({ kind }) => kind)).toContain(needsCluster ? 'ts cluster' : 'ts');
    });

    it('passes attw', async () => {
      const { types, problems } = await checkPackage(createPackageFromTarballData(bytes()));
      expect(types).toEqual({ kind: 'included' });
      expect(problems.filter(concernsImport)).toEqual([]);
    });
  });
});
