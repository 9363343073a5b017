import {
  TimeZone,
  findField,
  foldName,
  namesOf,
  printWarning,
  within,
  withoutRepeats,
} from '@featureloom/core/internal';
import type {
  ColumnType,
  FittedColumn,
  Notation,
  ReadRequest,
  Schema,
} from '@featureloom/core/internal';
import { lazyRelation, relationOf, type Column, type Relation } from '@featureloom/engine/internal';
import type { ColumnTyping } from './cells/column-typing.js';
import { warnOfExamples } from './cells/doubtful-values.js';
import { sqlConvertOrFail } from './cells/reading.js';
import { accept } from './cells/settle.js';
import { TypedScan } from './cells/typed-scan.js';
import type { Database, QueryWatch } from './database/database.js';
import { fetchRelation, openDatabase } from './database/on-demand.js';
import { SQL_TYPES, sqlSelectList, sqlText, type SqlRelation } from './database/sql-text.js';
import { readDirectly, repeatByFile } from './direct-read.js';
import type { Paths } from './files/file-error.js';
import { listFiles, type DataFile } from './files/list-files.js';
import { partitionColumns, prunePartitions } from './files/partitions.js';
import { ScratchFolder } from './files/scratch.js';
import { checkFitsInMemory } from './formats/memory-limit.js';
import { openScan } from './formats/open-scan.js';
import { partitionScan } from './formats/partition-scan.js';
import type { Scan, ScanContext } from './formats/scan.js';
import { Scanner } from './formats/scanner.js';
import { checkColumnRequest, checkSourceOptions } from './options.js';
import type { ColumnRequest, SourceOptions } from './options.js';

export type FileRequest = ColumnRequest & Partial<Pick<ReadRequest, 'texts'>>;

/** Reads the headers of a file, folder or glob. Close the source after its last query. */
export async function openFileSet(
  path: Paths,
  options: SourceOptions = {},
  fitted: readonly FittedColumn[] = [],
): Promise<FileSet> {
  checkSourceOptions(options);
  const scratch = new ScratchFolder();
  let database: Promise<Database> | undefined;
  const context: ScanContext = {
    ...options,
    zone: new TimeZone(options.timeZone ?? 'UTC'),
    onWarning: withoutRepeats(options.onWarning ?? printWarning),
    fitted,
    guessedEncodings: new Set(),
    scratch,
    database: () =>
      (database ??= openDatabase({ signal: options.signal, threads: options.threads })),
  };
  const close = async (): Promise<void> => {
    (await database)?.close();
    database = undefined;
    scratch.remove();
  };
  try {
    const all = await listFiles(path);
    const kept = prunePartitions(all, options);
    // With no partition left, one file must still tell the columns.
    const opened = kept.length > 0 ? kept : all.slice(-1);
    const scan = await openScan(
      path,
      opened.map((file) => file.path),
      context,
    );
    return new FileSet(path, scan, { all, kept }, context, close);
  } catch (error) {
    await close();
    throw error;
  }
}

/** Files as one cleaned and typed table, for any engine. */
export class FileSet {
  /** With `unknown` where only the rows can tell. */
  readonly header: Schema;
  /** The files that are read, without those of pruned partitions. */
  readonly files: readonly string[];
  readonly partitionColumns: readonly string[];
  readonly #rows: TypedScan;
  /** Has all partitions, so that their types do not depend on which are read. */
  readonly #folders: TypedScan;
  readonly #names: Schema;
  readonly #types: ReadonlyMap<string, NonNullable<SourceOptions['types']>[string]>;

  constructor(
    path: Paths,
    private readonly scan: Scan,
    files: { all: readonly DataFile[]; kept: readonly DataFile[] },
    private readonly context: ScanContext,
    readonly close: () => Promise<void>,
  ) {
    this.files = files.kept.map((file) => file.path);
    this.partitionColumns = partitionColumns(files.all);
    const inFiles = new Set(namesOf(scan.columns).map(foldName));
    const added = this.partitionColumns.filter((name) => !inFiles.has(foldName(name)));
    const typed = (raw: Scan, own: ScanContext): TypedScan =>
      new TypedScan(new Scanner(raw, path, own), own);
    this.#rows = typed(scan, context);
    this.#folders = typed(partitionScan(files.all, added), {
      ...context,
      badRows: undefined,
      decimal: '.',
    });
    this.#names = [...namesOf(scan.columns), ...added].map((name) => ({ name, type: 'unknown' }));
    this.#types = this.#byExactName('types', context.types);
    this.header = this.#names.map(({ name }, index) => ({
      name,
      type: this.#knownType(name, index),
    }));
  }

  /** The final types. That takes a pass over a text file, which is remembered. */
  async schema(request: FileRequest = {}): Promise<Schema> {
    const typings = this.#typingsOf(request);
    await this.#settle(typings);
    return typings.map(({ column, reading }) => ({ name: column.name, type: reading!.type }));
  }

  /** A query that streams the rows in their order. It holds for as long as this source is open. */
  async toSql(database: Database, request: FileRequest = {}): Promise<SqlRelation> {
    const typings = this.#typingsOf(request);
    await this.#settle(typings);
    return this.#select(database, typings);
  }

  async read(request: FileRequest = {}, progress: QueryWatch = {}): Promise<Relation> {
    const typings = this.#typingsOf(request);
    const relation = this.#asItIs(typings);
    if (relation) return relation;
    const own = typings.filter((typing) => this.#isOfFile(typing));
    const mayReadDirectly = this.files.length > 0 && !this.context.nullValues?.length;
    const direct = mayReadDirectly && (await readDirectly(this.#rows.scanner, own, progress));
    if (!direct) return this.#readThroughDatabase(typings, progress);
    const columns = new Map(direct.columns);
    const rest = own.filter((typing) => !columns.has(typing));
    const fetched = rest.length > 0 && (await this.#readThroughDatabase(rest, progress));
    for (const typing of typings) {
      if (fetched && rest.includes(typing)) columns.set(typing, fetched.column(typing.column.name));
      else if (!columns.has(typing))
        columns.set(typing, repeatByFile(await this.#partitionValues(typing), direct.rowCounts));
    }
    const ordered = typings.map((typing) => columns.get(typing)!);
    return relationOf(namesOf(typings.map(({ column }) => column)), ordered, ordered[0].length);
  }

  async #readThroughDatabase(
    typings: readonly ColumnTyping[],
    progress: QueryWatch,
  ): Promise<Relation> {
    const relation = await this.#readByGuess(typings, progress);
    if (relation) return relation;
    await this.#settle(typings);
    return this.#rows.scanner.attempt((database) => this.#fetch(database, typings, progress));
  }

  /** What the values have shown of how columns are written, once their types are settled. */
  notations(request: FileRequest): Map<string, Notation> {
    const [encoding] = this.context.guessedEncodings;
    const notations = new Map<string, Notation>();
    for (const typing of this.#typingsOf(request)) {
      const scan = this.#isOfFile(typing) ? this.#rows : this.#folders;
      const notation = { ...scan.notationOf(typing), ...(encoding && { encoding }) };
      if (Object.keys(notation).length > 0) notations.set(typing.column.name, notation);
    }
    return notations;
  }

  #byExactName<Item>(
    option: string,
    items: Readonly<Record<string, Item>> = {},
  ): Map<string, Item> {
    const entries = Object.entries(items);
    return new Map(entries.map(([name, item]) => [this.#exactName(name, [option, name]), item]));
  }

  #exactName(name: string, path: string[]): string {
    return within(
      { place: this.#rows.scanner.name, path },
      () => findField(this.#names, name).name,
    );
  }

  #knownType(name: string, index: number): ColumnType {
    const isTyped = this.scan.columns[index]?.cells === 'typed';
    const reading = isTyped ? this.#rows.typingOf(index, undefined, undefined).reading : undefined;
    return this.#types.get(name) ?? reading?.type ?? 'unknown';
  }

  #typingsOf(request: FileRequest): ColumnTyping[] {
    checkColumnRequest(request);
    const uses = this.#byExactName('uses', request.uses);
    const indexes = new Map(this.#names.map(({ name }, index) => [name, index]));
    const names = request.columns?.map((name) => this.#exactName(name, ['columns']));
    const width = this.scan.columns.length;
    return [...new Set(names ?? indexes.keys())].map((name) => {
      const index = indexes.get(name)!;
      const { refusal } = this.scan.columns[index] ?? {};
      if (refusal) throw refusal;
      const [scan, own] = index < width ? [this.#rows, index] : [this.#folders, index - width];
      const type = this.#types.get(name) ?? (request.texts?.includes(name) ? 'string' : undefined);
      return scan.typingOf(own, type, uses.get(name));
    });
  }

  #isOfFile({ column, index }: ColumnTyping): boolean {
    return this.scan.columns[index] === column;
  }

  async #settle(typings: readonly ColumnTyping[]): Promise<void> {
    await this.#folders.settle(typings.filter((typing) => !this.#isOfFile(typing)));
    await this.#rows.settle(typings.filter((typing) => this.#isOfFile(typing)));
  }

  /** Arrow's columns need no trip through DuckDB, unless they are to be converted. */
  #asItIs(typings: readonly ColumnTyping[]): Relation | undefined {
    const { relation } = this.scan;
    const { nullValues, badRows } = this.context;
    if (!relation || nullValues || badRows || this.files.length === 0) return undefined;
    const schema = typings.map(({ index }) => relation.schema[index]);
    const isSame = (typing: ColumnTyping, place: number): boolean =>
      this.#isOfFile(typing) && typing.reading?.type === schema[place].type;
    if (!typings.every(isSame)) return undefined;
    return lazyRelation(schema, relation.rowCount, (name) => relation.column(name));
  }

  /** Reads and checks in one pass, with the types that the first rows suggest. */
  async #readByGuess(
    typings: readonly ColumnTyping[],
    progress: QueryWatch,
  ): Promise<Relation | undefined> {
    const { scanner } = this.#rows;
    const open = typings.filter((typing) => this.#isOfFile(typing) && !typing.reading);
    const guesses = open.map((typing) => typing.contenders());
    if (scanner.skipsBadRows || this.files.length === 0) return undefined;
    if (guesses.some(({ length }) => length !== 1)) return undefined;
    await this.#folders.settle(typings.filter((typing) => !this.#isOfFile(typing)));
    try {
      const relation = await this.#fetch(await this.context.database(), typings, progress);
      open.forEach((typing, place) => accept(scanner, typing, guesses[place][0]));
      scanner.isProven = true;
      return relation;
    } catch (error) {
      if (scanner.isEngineFailure(error)) return undefined;
      throw error;
    }
  }

  async #fetch(
    database: Database,
    typings: readonly ColumnTyping[],
    progress: QueryWatch,
  ): Promise<Relation> {
    const relation = await this.#select(database, typings);
    const expectedRows = await this.scan.expectedRows?.(database);
    if (this.scan.unit === 'row') checkFitsInMemory(relation.schema, expectedRows ?? 0);
    return fetchRelation(database, relation, { ...progress, expectedRows });
  }

  /** A column without a reading yet is read by its best guess, and fails the query if that is wrong. */
  async #select(database: Database, typings: readonly ColumnTyping[]): Promise<SqlRelation> {
    const cells: string[] = [];
    const schema = [];
    for (const typing of typings) {
      const reading = typing.reading ?? typing.contenders()[0];
      const own = typing.reading
        ? reading.convert(typing.cell)
        : sqlConvertOrFail(reading, typing.cell);
      warnOfExamples(this.#rows.scanner, typing.column, reading.type);
      cells.push(
        `${this.#isOfFile(typing) ? own : await this.#partitionCell(typing)} AS c${cells.length}`,
      );
      schema.push({ name: typing.column.name, type: reading.type });
    }
    const needed = [
      ...typings.filter((typing) => this.#isOfFile(typing)),
      ...this.#rows.withBadRows,
    ];
    const rows = await this.scan.sql(database, [...new Set(needed.map(({ index }) => index))]);
    const conditions = [String(this.files.length > 0), ...this.#rows.conditions].join(' AND ');
    return { sql: `SELECT ${sqlSelectList(cells)} FROM (${rows}) WHERE ${conditions}`, schema };
  }

  /** A partition column with one row for each file. */
  async #partitionValues(typing: ColumnTyping): Promise<Column> {
    await this.#folders.settle([typing]);
    const sql = `SELECT ${await this.#partitionCell(typing)} AS c0 FROM range(${this.scan.paths.length}) AS files(file)`;
    const schema = [{ name: 'value', type: typing.reading!.type }];
    return (await fetchRelation(await this.context.database(), { sql, schema })).column('value');
  }

  /** Each file's value is converted once, not for each of its rows. */
  async #partitionCell(typing: ColumnTyping): Promise<string> {
    const { reading, cell } = typing;
    const { scanner } = this.#folders;
    const rows = await scanner.rows(
      [typing],
      (from) => `SELECT (${reading!.convert(cell)})::VARCHAR FROM ${from} ORDER BY file`,
    );
    const byPath = new Map(
      scanner.scan.paths.map((path, file) => [path, rows[file][0] as string | null]),
    );
    const values = this.scan.paths.map((path) => byPath.get(path)!);
    const list = values.map((value) => (value === null ? 'NULL' : sqlText(value)));
    return `([${list.join(', ')}]::VARCHAR[]::${SQL_TYPES[reading!.type]}[])[file::BIGINT + 1]`;
  }
}
