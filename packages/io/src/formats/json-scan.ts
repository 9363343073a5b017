import { FeatureloomError, foldName, quote } from '@featureloom/core/internal';
import { SQL_TYPES, sqlPaths, sqlText } from '../database/sql-text.js';
import { fileError, showPath } from '../files/file-error.js';
import { TextFile, readEnd } from '../text/text-file.js';
import { NO_FAULT, sqlUnion, type RawColumn, type Scan, type ScanContext } from './scan.js';
import { Scanner } from './scanner.js';
import { TidyRows, sqlTidyCopies } from './tidy-copy.js';

const HEAD_BYTES = 1 << 16;
const RECORDS_FIX = 'Give an array of objects, or one object a line, with one object for each row.';

export async function openJson(paths: readonly string[], context: ScanContext): Promise<Scan> {
  const files = paths.map((path) => new TextFile(path, context.scratch, context));
  const heads = [];
  for (const file of files) {
    heads.push(
      await file.head(HEAD_BYTES).catch((error: unknown) => {
        throw fileError('read', file.path, error);
      }),
    );
  }
  // An object that goes on past its line is no JSON Lines.
  const isLines = heads.every(({ text }) => !/^\s*(\[|\{\s*[\r\n])/.test(text));
  const scan = new JsonScan(paths, files, isLines, context);
  if (context.badRows !== undefined || heads.some(({ isUtf8 }) => !isUtf8)) await scan.tidy();
  for (const [index, { text }] of heads.entries()) {
    if (text.trimStart().startsWith('[')) await scan.checkClosed(index);
  }
  await scan.findColumns(heads[0].text.trimStart().startsWith('{'));
  return scan;
}

/** JSON has no header, so its columns come from a pass over all of its objects. */
class JsonScan implements Scan {
  columns: readonly RawColumn[] = [];
  readonly unit: 'line' | 'record';
  #tidyPaths: string[] | undefined;
  #rowCount = 0;

  constructor(
    readonly paths: readonly string[],
    private readonly files: readonly TextFile[],
    private readonly isLines: boolean,
    private readonly context: ScanContext,
  ) {
    this.unit = isLines ? 'line' : 'record';
  }

  /** DuckDB takes an array that was cut off after a comma for a whole one. */
  async checkClosed(file: number): Promise<void> {
    const end = await readEnd(this.#tidyPaths?.[file] ?? (await this.files[file].plainPath()));
    if (end.trimEnd().endsWith(']')) return;
    const problem = `${showPath(this.paths[file])} does not end with the "]" of its array`;
    throw new FeatureloomError('INVALID_DATA', problem, { fix: 'Copy or export the file again.' });
  }

  async findColumns(startsWithObject: boolean): Promise<void> {
    const scanner = new Scanner(this, this.paths[0], this.context);
    const keys = await scanner.attempt(async (database) =>
      database.rows(sqlKeys(await this.#objects(false))),
    );
    this.#rowCount = Math.max(0, ...keys.map((row) => Number(row[4])));
    this.columns = keys.map((row) => columnOf(row as string[]));
    warnOfSpellings(this.columns, this.paths[0], this.context);
    const isWrapper =
      startsWithObject && this.#rowCount === 1 && /\.json(\.gz)?$/i.test(this.paths[0]);
    const isByColumn = this.columns.every(({ cells }) => cells === 'typed');
    const nested =
      isWrapper && this.columns.find(({ sqlType }) => isByColumn || sqlType === 'JSON');
    if (keys.length > 0 && !nested) return;
    const fault = nested
      ? `is one object, with ${quote(nested.name)} nested in it`
      : 'has no rows, and so no columns';
    throw new FeatureloomError('INVALID_DATA', `${showPath(this.paths[0])} ${fault}`, {
      fix: RECORDS_FIX,
    });
  }

  async sql(_database: unknown, columns: readonly number[]): Promise<string> {
    return this.#select(columns, 'file', await this.#objects(false));
  }

  async locatedSql(_database: unknown, columns: readonly number[]): Promise<string> {
    if (this.isLines) await this.tidy();
    return this.#select(columns, 'file, position, fault, record', await this.#objects(true));
  }

  expectedRows(): Promise<number> {
    return Promise.resolve(this.#rowCount);
  }

  async tidy(): Promise<boolean> {
    if (this.#tidyPaths) return false;
    const paths: string[] = [];
    const skipsBadRows = this.context.badRows !== undefined;
    for (const file of this.files) {
      paths.push(await file.save(this.isLines ? tidyLines(file, skipsBadRows) : file.parts()));
    }
    this.#tidyPaths = paths;
    return true;
  }

  #select(columns: readonly number[], extras: string, objects: string): string {
    if (columns.length === 0) return `SELECT ${extras} FROM (${objects})`;
    const pointers = columns.map((index) =>
      sqlText(`/${this.columns[index].name.replaceAll('~', '~0').replaceAll('/', '~1')}`),
    );
    const cells = columns.map((index, place) => {
      const { sqlType } = this.columns[index];
      const text = `texts[${place + 1}]`;
      if (sqlType === 'JSON')
        return `nullif(json_extract(json, ${pointers[place]}), 'null') AS r${index}`;
      return `${sqlType === 'VARCHAR' ? text : `${text}::JSON::${sqlType}`} AS r${index}`;
    });
    return `SELECT ${cells.join(', ')}, ${extras}
      FROM (SELECT *, json_extract_string(json, [${pointers.join(', ')}]) AS texts FROM (${objects}))`;
  }

  /** A query with `json` and `file`. */
  async #objects(isLocated: boolean): Promise<string> {
    if (this.isLines && this.#tidyPaths) {
      const table = sqlTidyCopies(this.#tidyPaths, 1);
      return `SELECT t0 AS json, file_index AS file, position, fault, record FROM ${table}${isLocated ? '' : ' WHERE fault IS NULL'}`;
    }
    const paths = this.#tidyPaths ?? [];
    if (!this.#tidyPaths) for (const file of this.files) paths.push(await file.plainPath());
    const format = this.isLines ? 'newline_delimited' : 'auto';
    const table = (some: readonly string[]): string =>
      `read_json_objects(${sqlPaths(some)}, format = '${format}', compression = 'uncompressed', hive_partitioning = false)`;
    if (!isLocated) return `SELECT json, file_index AS file FROM ${table(paths)}`;
    const located = (path: string, file: number): string =>
      `SELECT json, ${file} AS file, row_number() OVER () AS position, ${NO_FAULT} FROM ${table([path])}`;
    return sqlUnion(paths.map(located));
  }
}

/** For each key, in the order of first use: its kinds of value, two examples, and its last row. */
function sqlKeys(objects: string): string {
  const kind = `CASE json_type(value)
    WHEN 'ARRAY' THEN CASE WHEN json_structure(value) IN ('["VARCHAR"]', '["NULL"]') THEN 'list' ELSE 'other' END
    WHEN 'OBJECT' THEN CASE WHEN json_keys(value) = ['size', 'indices', 'values'] THEN 'vector' ELSE 'other' END
    WHEN 'VARCHAR' THEN 'string' WHEN 'NULL' THEN NULL ELSE 'literal' END`;
  const keys = `CASE WHEN json_type(json) <> 'OBJECT' THEN error('row ' || row || ' is not an object')
    WHEN len(keys) > list_unique(keys) THEN error('row ' || row || ' has a key twice') ELSE keys END`;
  return `SELECT key, coalesce(string_agg(DISTINCT ${kind}), ''), min(value ->> '$'), max(value ->> '$'), max(row)
    FROM (SELECT row, unnest(${keys}) AS key, generate_subscripts(keys, 1) AS place,
        unnest(json_extract(json, '$.*')) AS value
      FROM (SELECT json, json_keys(json) AS keys, row_number() OVER () AS row FROM (${objects})))
    GROUP BY key ORDER BY min((row << 20) + place)`;
}

/** Each object names its own keys, so one that spells a key otherwise is null under the usual one. */
function warnOfSpellings(columns: readonly RawColumn[], path: string, context: ScanContext): void {
  const seen = new Map<string, string>();
  for (const { name } of columns) {
    const earlier = seen.get(foldName(name));
    seen.set(foldName(name), name);
    if (earlier === undefined) continue;
    const message = `The keys ${quote(earlier)} and ${quote(name)} of ${showPath(path)} were read as two columns. If they are one, spell them the same.`;
    context.onWarning({ code: 'COLUMNS_DIFFER', message });
  }
}

function columnOf([name, kindList, ...rest]: string[]): RawColumn {
  const kinds = kindList.split(',');
  if (kindList === 'list' || kindList === 'vector') {
    return { name, cells: 'typed', sqlType: SQL_TYPES[kindList], examples: [] };
  }
  if (kinds.some((kind) => ['list', 'vector', 'other'].includes(kind))) {
    return { name, cells: 'typed', sqlType: 'JSON', examples: [] };
  }
  const examples = rest.slice(0, 2).filter((text) => text !== null);
  return {
    name,
    cells: kinds.includes('literal') ? 'literals' : 'strings',
    sqlType: 'VARCHAR',
    examples,
  };
}

async function* tidyLines(file: TextFile, skipsBadRows: boolean): AsyncGenerator<string> {
  const rows = new TidyRows(file.path, 1, skipsBadRows);
  let line = 0;
  const tidyLine = (text: string): string => {
    line++;
    if (text.trim() === '') return '';
    if (isObject(text)) return rows.row(line, [text.trim()]);
    return rows.malformed(line, text, `${quote(text)} is not a JSON object`, 'Correct it');
  };
  let rest = '';
  for await (const part of file.parts()) {
    const lines = (rest + part).split(/\r\n|\r(?!$)|\n/);
    rest = lines.pop()!;
    yield lines.map(tidyLine).join('');
  }
  yield tidyLine(rest);
}

/** Python writes NaN and Infinity, and DuckDB reads them. */
function isObject(text: string): boolean {
  try {
    return (
      text.trim()[0] === '{' && Boolean(JSON.parse(text.trim().replace(/\b(NaN|Infinity)\b/g, '0')))
    );
  } catch {
    return false;
  }
}
