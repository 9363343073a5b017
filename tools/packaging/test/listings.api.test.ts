// `npm run api:update` writes the listings. CONTRIBUTING.md says which changes are allowed.
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { openApiDocument } from '@featureloom/server';
import { describe, expect, it } from 'vitest';
import { createProgram } from '../../../apps/cli/src/program.js';
import { listCommand, listLibrary, listRoutes } from '../src/api-listing.js';
import { mentionsAny, publicApis } from '../src/public-declarations.js';
import { entriesOf, publishedPackages } from '../src/workspace.js';

const FOLDER = join(import.meta.dirname, '../api');
const libraries = publishedPackages().filter((member) => entriesOf(member).length > 0);
const apis = publicApis(libraries);
const fileOf = ({ folder }) => `${basename(folder)}.txt`;

describe.each(libraries.map((library) => [library.name, library]))('%s', (name, library) => {
  it('has the listed API', async () => {
    await expect(listLibrary(apis.get(name))).toMatchFileSnapshot(join(FOLDER, fileOf(library)));
  });

  it("has none of Zod's types in it, which would freeze Zod's version too", () => {
    expect(listLibrary(apis.get(name))).not.toMatch(/\bz\.|Zod/);
  });

  it('has no any in it', () => {
    const loose = apis.get(name).statements.filter(mentionsAny);
    expect(loose.map((statement) => statement.getText())).toEqual([]);
  });
});

it('the command has the listed flags', async () => {
  await expect(listCommand(createProgram())).toMatchFileSnapshot(join(FOLDER, 'command.txt'));
});

it('the server has the listed routes', async () => {
  await expect(listRoutes(await openApiDocument())).toMatchFileSnapshot(join(FOLDER, 'routes.txt'));
});

it('no listed package has gone', () => {
  const current = [...libraries.map(fileOf), 'command.txt', 'routes.txt'];
  expect(readdirSync(FOLDER).filter((file) => !current.includes(file))).toEqual([]);
});
