import { existsSync, readFileSync, symlinkSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { parseSpec } from '@featureloom/pipeline';
import { validateSpec } from '@featureloom/spec/internal';
import { describe, expect, it } from 'vitest';
import { parse } from 'yaml';
import { compile, runProgram, typeErrors } from '../src/consumer.js';
import { examplesOf, isRunnable, readPage } from '../src/markdown.js';
import { run } from '../src/run.js';
import { ROOT, publishedPackages } from '../src/workspace.js';
import { scratchFolder, write } from './scratch.js';

const folder = scratchFolder();
symlinkSync(join(ROOT, 'node_modules'), join(folder, 'node_modules'), 'junction');

const listed = await run('git', ['ls-files', '-z', '-co', '--exclude-standard', '*.md'], ROOT);
const pages = listed
  .split('\0')
  .filter((path) => path && existsSync(join(ROOT, path)))
  .map((path) => [path, readPage(join(ROOT, path))]);

// Blank lines come first, so that an error gives the line in the page.
const inPlace = ({ code, line }) => '\n'.repeat(line) + code;
const programFile = (path, { line }) => join(folder, `${path}-${line}.mts`);
const compiled = compile(
  pages.flatMap(([path, page]) =>
    examplesOf(page).map((block) => write(programFile(path, block), inPlace(block))),
  ),
);

function resolves(link, from) {
  if (/^[a-z]+:/.test(link)) return true;
  const [path, anchor] = link.split('#').map(decodeURIComponent);
  const target = path ? join(dirname(from), path) : from;
  if (!existsSync(target)) return false;
  return !anchor || !target.endsWith('.md') || readPage(target).anchors.includes(anchor);
}

describe.each(pages)('%s', (path, page) => {
  const file = join(ROOT, path);

  it('links to files and headings that exist', () => {
    expect(page.links.filter((link) => !resolves(link, file))).toEqual([]);
  });

  it('names pages of the manual that exist', () => {
    const named = readFileSync(file, 'utf8').match(/(?<=`)docs\/[\w-]+\.md(?=`)/g) ?? [];
    expect(named.filter((name) => !existsSync(join(ROOT, name)))).toEqual([]);
  });

  it('marks its programs so that they are run', () => {
    const misspelt =
      /^(typescript|js|javascript|yml)\b|^ts (?!fragment$|cluster$)|^yaml (?!fragment$)/;
    expect(page.blocks.filter(({ kind }) => misspelt.test(kind))).toEqual([]);
  });

  it.each(examplesOf(page))('the program at line $line works', async (block) => {
    expect(typeErrors(compiled, programFile(path, block))).toEqual([]);
    if (isRunnable(block)) await runProgram(programFile(path, block));
  });

  const yamlBlocks = page.blocks.filter(({ kind }) => kind === 'yaml');
  it.each(yamlBlocks)('the YAML at line $line is valid', async (block) => {
    if (!parse(inPlace(block)).steps) return;
    // An example may leave out its table, as a spec that is run from code does.
    const spec = parseSpec(inPlace(block), { file });
    await validateSpec(spec, spec.tables ? [] : ['given']);
  });
});

it.each(publishedPackages())('the README of $name has no link that a registry breaks', (member) => {
  const { links } = readPage(join(member.folder, 'README.md'));
  expect(links.filter((link) => !/^(https:|#)/.test(link))).toEqual([]);
});
