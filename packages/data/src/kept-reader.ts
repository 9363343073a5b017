import { withoutRepeats } from '@featureloom/core/internal';
import type {
  ColumnReader,
  Field,
  OpenSettings,
  ReadRequest,
  Schema,
  TableProvider,
  TableSource,
  Warning,
} from '@featureloom/core/internal';
import { relationOf, toRelation, toTable } from '@featureloom/engine/internal';
import type { Column, TableInput } from '@featureloom/engine/internal';

export interface Kept {
  readonly value: unknown;
  readonly bytes: number;
  /** What reading it warned of, which each later call must hear too. */
  readonly warnings: readonly Warning[];
}

/** What an entry costs besides its rows, roughly. */
const ENTRY_BYTES = 1000;

const OBJECT_BYTES = 200;

/** What is kept of one table, for one state of its files. */
export interface Shelf {
  readonly fingerprint: string;
  get(key: string): Kept | undefined;
  set(key: string, kept: Kept): void;
}

type Reader = ColumnReader<TableInput>;

/** A reader that opens the files only for what the shelf lacks. */
export class KeptReader implements Reader {
  readonly kind = 'reader';
  header: Schema = [];
  files: readonly string[] = [];
  readonly #heard: Warning[] = [];
  #headerWarningCount = 0;
  #inner: Reader | undefined;

  private constructor(
    private readonly provider: TableProvider<TableInput>,
    private readonly settings: OpenSettings,
    private readonly shelf: Shelf,
  ) {}

  static async open(
    provider: TableProvider<TableInput>,
    settings: OpenSettings,
    shelf: Shelf,
  ): Promise<Reader> {
    const reader = new KeptReader(provider, settings, shelf);
    const { header, files } = reader.#recall<Reader>('header') ?? (await reader.#opened());
    if (reader.#inner)
      reader.#keep('header', { header, files }, ENTRY_BYTES * (header.length + files.length));
    return Object.assign(reader, { header, files });
  }

  schema(request: ReadRequest): Promise<Schema> {
    return this.#byColumn('type', request, (reader, columns) =>
      reader.schema({ ...request, columns }),
    );
  }

  async read(request: ReadRequest, onFraction: (fraction: number) => void): Promise<TableInput> {
    const kept = await this.#byColumn('rows', request, async (reader, columns) => {
      const rows = toRelation(await reader.read({ ...request, columns }, onFraction));
      return columns.map((name) => rows.column(name));
    });
    // A result claims its columns as its own, so each run gets new objects over the same arrays.
    const own = kept.map((column) =>
      Object.assign(Object.create(Object.getPrototypeOf(column) as object) as Column, column),
    );
    return toTable(relationOf(request.columns, own, own[0].length));
  }

  async locate(request: ReadRequest): Promise<TableSource<TableInput>> {
    return (await this.#opened()).locate(request);
  }

  async close(): Promise<void> {
    await this.#inner?.close();
  }

  async #opened(): Promise<Reader> {
    if (this.#inner) return this.#inner;
    const onWarning = withoutRepeats((warning) => {
      this.#heard.push(warning);
      this.settings.onWarning(warning);
    });
    this.#inner = (await this.provider.open({ ...this.settings, onWarning })) as Reader;
    this.#headerWarningCount = this.#heard.length;
    return this.#inner;
  }

  async #byColumn<Item extends Field | Column>(
    kind: string,
    { columns, uses, texts }: ReadRequest,
    fetch: (reader: Reader, columns: readonly string[]) => Promise<readonly Item[]>,
  ): Promise<readonly Item[]> {
    const keys = columns.map((name) =>
      JSON.stringify([kind, name, uses[name], texts.includes(name)]),
    );
    const together = this.#recall<Item[]>(`all ${keys.join()}`);
    const known = together ?? keys.map((key) => this.#recall<Item>(key));
    const missing = columns.filter((_, index) => !known[index]);
    if (missing.length === 0) return known as Item[];
    const fresh = await fetch(await this.#opened(), missing);
    // Old and new columns of a file that has just changed would not line up.
    if ((await this.provider.fingerprint!()) !== this.shelf.fingerprint)
      return fetch(this.#inner!, columns);
    const items = known.map((item, index) => item ?? fresh[missing.indexOf(columns[index])]);
    const sizes = items.map(bytesOf);
    // A warning does not say which column it is about, so those that drew one are kept only together.
    if (this.#heard.length > this.#headerWarningCount) {
      this.#keep(
        `all ${keys.join()}`,
        items,
        sizes.reduce((total, size) => total + size),
      );
    } else items.forEach((item, index) => this.#keep(keys[index], item, sizes[index]));
    return items;
  }

  #recall<Value>(key: string): Value | undefined {
    const kept = this.shelf.get(key);
    kept?.warnings.forEach(this.settings.onWarning);
    return kept?.value as Value | undefined;
  }

  #keep(key: string, value: unknown, bytes: number): void {
    this.shelf.set(key, { value, bytes, warnings: [...this.#heard] });
  }
}

function bytesOf(item: Field | Column): number {
  if (!('kind' in item)) return ENTRY_BYTES;
  if (item.kind !== 'text') return item.length * (item.kind === 'object' ? OBJECT_BYTES : 8);
  return item.dictionary.reduce(
    (total, text) => total + 32 + 2 * text.length,
    item.codes.byteLength,
  );
}
