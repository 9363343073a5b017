import { FeatureloomError } from '@featureloom/core/internal';
import { readPlainCsv, type PlainFile } from '../csv/read-plain.js';
import { fileError, showPath } from '../files/file-error.js';
import { CsvFile } from './csv-file.js';
import type { CsvLayout } from './csv-layout.js';
import { usedWidth, type CsvRecord } from './csv-records.js';
import { alignColumns, sqlUnion, warnOfLacking } from './scan.js';
import type { DirectRead, DirectRequest, RawColumn, Scan, ScanContext } from './scan.js';

/** `textPaths` are where the text is, if not at `paths`. */
export async function openCsv(
  paths: readonly string[],
  context: ScanContext,
  textPaths = paths,
): Promise<Scan> {
  const files = new Map<number, CsvFile>();
  for (const [index, path] of paths.entries()) {
    const file = await CsvFile.open(path, textPaths[index], context).catch((error: unknown) => {
      throw fileError('read', path, error);
    });
    if (file) files.set(index, file);
  }
  if (files.size > 0) return new CsvScan(paths, files, context);
  throw new FeatureloomError('INVALID_DATA', `${showPath(paths[0])} is empty`, {
    fix: 'A table needs at least a header.',
  });
}

class CsvScan implements Scan {
  readonly columns: readonly RawColumn[];
  readonly unit = 'line';
  readonly hasSemicolons: boolean;
  readonly #files: readonly CsvFile[];
  /** For each file, its index in `paths`, and where it has each column. */
  readonly #indexes: readonly number[];
  readonly #places: readonly number[][];

  constructor(
    readonly paths: readonly string[],
    files: ReadonlyMap<number, CsvFile>,
    private readonly context: ScanContext,
  ) {
    this.#files = [...files.values()];
    this.#indexes = [...files.keys()];
    const { names, places } = alignColumns(this.#files.map(({ layout }) => layout.names));
    const [{ layout }] = this.#files;
    this.#places = places;
    this.hasSemicolons = this.#files.some((file) => file.layout.delimiter === ';');
    warnOfMixedMarks(this.#files, context);
    const rows = soundRows(layout);
    this.columns = names.map((name, index) => {
      const examples = new Set(rows.map(({ cells }) => cells[places[0][index]]).filter(Boolean));
      return { name, cells: 'untyped', sqlType: 'VARCHAR', examples: [...examples] };
    });
    warnOfLacking(
      this.#files.map(({ path }) => path),
      { names, places },
      context,
    );
  }

  sql(_database: unknown, columns: readonly number[]): Promise<string> {
    return this.#select(columns, false);
  }

  async locatedSql(_database: unknown, columns: readonly number[]): Promise<string> {
    await this.tidy();
    return this.#select(columns, true);
  }

  async tidy(): Promise<boolean> {
    const untidy = this.#files.filter(({ isTidy }) => !isTidy);
    for (const file of untidy) await file.tidy();
    return untidy.length > 0;
  }

  async expectedRows(): Promise<number> {
    let rowCount = 0;
    for (const { layout, text } of this.#files) {
      const sampled = layout.sample.reduce((total, record) => total + record.text.length + 1, 1);
      rowCount += ((await text.byteCount()) / sampled) * layout.sample.length;
    }
    return Math.ceil(rowCount * 1.25);
  }

  async readDirectly(request: DirectRequest): Promise<DirectRead | undefined> {
    const files: PlainFile[] = [];
    for (const [file, own] of this.#files.entries()) {
      const places = request.columns.map(({ index }) => this.#places[file][index]);
      const path = await own.plainPath();
      if (!path || places.includes(-1) || own.layout.delimiter > '~') return undefined;
      files.push({ path, layout: own.layout, places });
    }
    return files.length === this.paths.length
      ? readPlainCsv(files, request, this.context)
      : undefined;
  }

  /** One query for each run of files of one dialect. */
  async #select(columns: readonly number[], isLocated: boolean): Promise<string> {
    const runs: { first: number; paths: string[] }[] = [];
    for (const [index, file] of this.#files.entries()) {
      const path = await file.readablePath();
      const follows = index > 0 && this.#indexes[index] === this.#indexes[index - 1] + 1;
      if (follows && file.dialect === this.#files[index - 1].dialect) runs.at(-1)!.paths.push(path);
      else runs.push({ first: index, paths: [path] });
    }
    const queries = runs.map(({ first, paths }) => {
      const places = this.#places[first];
      const cells = columns.map(
        (index) => `${places[index] < 0 ? 'NULL::VARCHAR' : `t${places[index]}`} AS r${index}`,
      );
      const extras = isLocated ? ['position', 'fault', 'record'] : [];
      const list = [...cells, `file_index + ${this.#indexes[first]} AS file`, ...extras];
      return `SELECT ${list.join(', ')} FROM ${this.#files[first].sqlFrom(paths, isLocated)}`;
    });
    return sqlUnion(queries);
  }
}

/** A column has one decimal mark in all files, but semicolons and commas suggest two. */
function warnOfMixedMarks(files: readonly CsvFile[], { decimal, onWarning }: ScanContext): void {
  const [one, other] = [';', ','].map((mark) =>
    files.find(({ layout }) => layout.delimiter === mark),
  );
  if (!one || !other || decimal) return;
  const message = `${showPath(one.path)} has semicolons between its cells and ${showPath(other.path)} commas, but their numbers are read with one decimal mark. Set "decimal" to confirm that, or make them two tables and a "union".`;
  onWarning({ code: 'DECIMAL_MARK_GUESSED', message });
}

/** A row that may turn out to be malformed or a header must not rule a type out. */
function soundRows({ sample, names, header }: CsvLayout): CsvRecord[] {
  return sample.filter(
    (record) =>
      record.cells.length >= names.length &&
      usedWidth(record) <= names.length &&
      !names.every(
        (_, index) =>
          record.cells[index].trim().toLowerCase() === header[index]?.trim().toLowerCase(),
      ),
  );
}
