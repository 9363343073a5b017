import { FeatureloomError, foldName, namesOf, quote } from '@featureloom/core/internal';
import { sqlPaths } from '../database/sql-text.js';
import { showPath } from '../files/file-error.js';
import { readFooter, type Footer } from '../parquet/footer.js';
import { readFlatColumns } from '../parquet/read-columns.js';
import { checkChunks } from './parquet-chunks.js';
import { flatElements, readElements, refusalOf, type Element } from './parquet-elements.js';
import type { Scan, ScanContext } from './scan.js';
import { scanOfRuns, type DeclaredColumn, type FileRun } from './typed-files.js';

export async function openParquet(paths: readonly string[], context: ScanContext): Promise<Scan> {
  const footers = readFooters(paths, context);
  const files =
    flatElements(paths, footers) ?? (await readElements(await context.database(), paths));
  const signatures = files.map((own) => JSON.stringify(own.map(({ signature }) => signature)));
  const firsts = [...files.keys()].filter(
    (file) => signatures[file] !== signatures[file - 1] || hides(files[file], 'file_index'),
  );
  const described = new Map<string, DeclaredColumn[]>();
  const runs: FileRun[] = [];
  for (const [index, first] of firsts.entries()) {
    const columns =
      described.get(signatures[first]) ?? (await describe(context, paths[first], files[first]));
    described.set(signatures[first], columns);
    runs.push({
      first,
      columns,
      sql: selectFrom(paths.slice(first, firsts[index + 1]), first, files[first]),
    });
  }
  const refusals = refusalsOf(
    firsts.flatMap((first) => files[first]),
    context,
  );
  const checked = runs.map((run) => ({
    ...run,
    columns: run.columns.map((column) => ({
      ...column,
      refusal: refusals.get(foldName(column.name)),
    })),
  }));
  const count = `SELECT sum(num_rows)::BIGINT FROM parquet_file_metadata(${sqlPaths(paths)})`;
  return {
    ...(await scanOfRuns(paths, checked, context)),
    expectedRows: async (database) => Number((await database.rows(count))[0][0]),
    readDirectly: footers && ((request) => readFlatColumns(footers, request, context)),
  };
}

/** Undefined if one of the files is left to DuckDB. */
function readFooters(paths: readonly string[], { signal }: ScanContext): Footer[] | undefined {
  signal?.throwIfAborted();
  const footers = paths.map(readFooter);
  return footers.every((footer) => footer !== undefined) ? footers : undefined;
}

function sqlTable(paths: readonly string[]): string {
  return `read_parquet(${sqlPaths(paths)}, hive_partitioning = false)`;
}

/** Whether a file's own column hides the one that DuckDB adds. */
function hides(elements: readonly Element[], added: string): boolean {
  return elements.some(({ name }) => name.toLowerCase() === added);
}

async function describe(
  context: ScanContext,
  path: string,
  elements: readonly Element[],
): Promise<DeclaredColumn[]> {
  checkNames(elements, path);
  if (elements.every(({ sqlType }) => sqlType))
    return elements.map(({ name, sqlType }) => ({ name, sqlType: sqlType! }));
  const database = await context.database();
  const described = (await database.rows(`DESCRIBE FROM ${sqlTable([path])}`)) as string[][];
  // The names are the file's, since DuckDB renames one that differs from another by letter case alone.
  return elements.map(({ name, time, unitsPerSecond, signature }, place) => {
    const [, sqlType] = described[place];
    if (unitsPerSecond) return { name, sqlType: 'DOUBLE', isDuration: true };
    // DuckDB takes lists that are all empty for lists of integers, which text would not widen.
    if (/^INTEGER(\[\])+$/.test(sqlType) && signature.at(-1)!.includes('NullType'))
      return { name, sqlType: sqlType.replace('INTEGER', '"NULL"') };
    const isInstant = sqlType === 'TIMESTAMP' && time === 'instant';
    return { name, sqlType: isInstant ? 'TIMESTAMP WITH TIME ZONE' : sqlType };
  });
}

function selectFrom(
  paths: readonly string[],
  first: number,
  elements: readonly Element[],
): FileRun['sql'] {
  const from = `${sqlTable(paths)} AS raw(${elements.map((_, place) => `p${place}`).join(', ')})`;
  const file = `${paths.length === 1 ? first : `file_index + ${first}`} AS file`;
  const position = hides(elements, 'file_row_number')
    ? 'row_number() OVER ()'
    : 'file_row_number + 1';
  const checked = new Set<number>();
  return async (database, places, isLocated) => {
    const fresh = places.filter((place) => !checked.has(place));
    await checkChunks(database, paths, namesOf(fresh.map((place) => elements[place])));
    for (const place of fresh) checked.add(place);
    const cells = places.map((place) => {
      const { unitsPerSecond } = elements[place];
      return `p${place}${unitsPerSecond ? `::DOUBLE / ${unitsPerSecond}` : ''} AS t${place}`;
    });
    const extras = isLocated ? [file, `${position} AS position`] : [file];
    return `SELECT ${[...cells, ...extras].join(', ')} FROM ${from}`;
  };
}

/** By folded name. */
function refusalsOf(
  elements: readonly Element[],
  { zone }: ScanContext,
): Map<string, FeatureloomError | undefined> {
  const byName = new Map<string, Element[]>();
  for (const element of elements) {
    const name = foldName(element.name);
    if (!byName.get(name)?.push(element)) byName.set(name, [element]);
  }
  return new Map([...byName].map(([name, own]) => [name, refusalOf(own, zone)]));
}

function checkNames(elements: readonly Element[], path: string): void {
  const seen = new Set<string>();
  const repeated = elements.find(({ name }) => seen.size === seen.add(name).size);
  if (!repeated) return;
  throw new FeatureloomError('DUPLICATE_NAME', `Two columns are named ${quote(repeated.name)}`, {
    place: showPath(path),
    fix: 'Write the file again with a name for each.',
  });
}
