import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { FeatureloomError } from '@featureloom/core';
import type { Relation } from '@featureloom/engine/internal';
import { expect, onTestFinished } from 'vitest';
import type { ReadOptions } from '../src/index.js';
import { openFileSet } from '../src/file-set.js';
import type { FileSet } from '../src/file-set.js';
import { fetchRelation, openDatabase } from '../src/internal.js';

export type Content = string | Uint8Array;

export const fixture = (name: string) =>
  fileURLToPath(new URL(`fixtures/${name}`, import.meta.url));

/** Makes a folder for one test, and gives paths in it. */
export function folderWith(files: Record<string, Content> = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'featureloom-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  const at = (name = '') => join(folder, name);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(at(name)), { recursive: true });
    writeFileSync(at(name), content);
  }
  return at;
}

export const fileWith = (content: Content, name = 't.csv') => folderWith({ [name]: content })(name);

/** Dates and timestamps become ISO text, so that their type shows too. */
function valuesOf(relation: Relation): Record<string, unknown[]> {
  const show = (value: unknown, type: string) =>
    value instanceof Date
      ? value.toISOString().replace(type === 'date' ? /T.*/ : '.000', '')
      : value;
  return Object.fromEntries(
    relation.schema.map(({ name, type }) => [
      name,
      [...relation.column(name)].map((value) => show(value, type)),
    ]),
  );
}

type Way = (source: FileSet, request: ReadOptions) => Promise<Relation>;

const intoMemory: Way = (source, request) => source.read(request);

/** One for all tests, as an engine has one for all its tables. It never needs its folder. */
let shared: ReturnType<typeof openDatabase> | undefined;

const asSql: Way = async (source, request) => {
  const database = await (shared ??= openDatabase({ tempDirectory: folderWith()() }));
  return fetchRelation(database, await source.toSql(database, request));
};

async function readBy(way: Way, path: string, { columns, uses, ...options }: ReadOptions) {
  const warnings: string[] = [];
  const source = await openFileSet(path, {
    ...options,
    onWarning: ({ code }) => warnings.push(code),
  });
  try {
    const relation = await way(source, { columns, uses });
    const types = relation.schema.map(({ type }) => type);
    return { values: valuesOf(relation), types, warnings: warnings.sort() };
  } finally {
    await source.close();
  }
}

/** Reads as the memory engine does and as the DuckDB engine does, which must agree. */
export async function read(path: string, options: ReadOptions = {}) {
  const result = await readBy(intoMemory, path, options);
  expect(await readBy(asSql, path, options)).toEqual(result);
  return result;
}

export async function failureOf(work: Promise<unknown>): Promise<FeatureloomError> {
  const error = await work.then(
    () => 'no error',
    (thrown: unknown) => thrown,
  );
  expect(error).toBeInstanceOf(FeatureloomError);
  return error as FeatureloomError;
}

/** The message with which both ways of reading refuse a file. */
export async function refusal(path: string, options: ReadOptions = {}) {
  const { message } = await failureOf(readBy(intoMemory, path, options));
  expect((await failureOf(readBy(asSql, path, options))).message).toBe(message);
  return message;
}
