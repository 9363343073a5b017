import { checkOptionNames, foldName, namesOf } from '@featureloom/core/internal';
import type { Schema, TableSource } from '@featureloom/core/internal';
import { toTable } from '@featureloom/engine/internal';
import type { TableInput } from '@featureloom/engine/internal';
import type { FileOptions } from '@featureloom/io';
import { FILE_OPTION_NAMES, openSource, partitionColumnsOf } from '@featureloom/io/internal';
import { checkTypes } from '../partitions/check-types.js';
import { TableReader } from '../table-reader.js';
import type { ReadRequest } from '../table-reader.js';

type Source = Awaited<ReturnType<typeof openSource>>;

/** A path with a scheme, such as `s3a://`, is for the engine to open. */
const REMOTE_PATH = /^[a-z][a-z\d+.-]+:\/\//i;

class FileReader extends TableReader {
  constructor(
    private readonly path: string,
    private readonly options: FileOptions,
  ) {
    super();
  }

  async locate(request: ReadRequest): Promise<TableSource<TableInput>> {
    return { kind: 'file', path: this.path, ...(await this.#pruned(request)) };
  }

  schema(request: ReadRequest): Promise<Schema> {
    return this.#use(request, (source) => source.schema({}));
  }

  read(columns: Schema, request: ReadRequest): Promise<TableInput> {
    return this.#use(request, async (source) => {
      const relation = await source.read({ columns: namesOf(columns) });
      checkTypes(columns, relation.schema);
      return toTable(relation);
    });
  }

  async #use<Result>(
    request: ReadRequest,
    work: (source: Source) => Promise<Result>,
  ): Promise<Result> {
    const { timeZone, onWarning, signal } = request;
    const options = await this.#pruned(request);
    const source = await openSource(this.path, { ...options, timeZone, onWarning, signal });
    try {
      return await work(source);
    } finally {
      await source.close();
    }
  }

  /** The options, with the bounds of those partition columns that are folders. */
  async #pruned(request: ReadRequest): Promise<FileOptions> {
    const isBounded = request.partitions.some((ranges) => Object.keys(ranges).length > 0);
    if (!isBounded || REMOTE_PATH.test(this.path)) return this.options;
    const folders = new Set((await partitionColumnsOf(this.path)).map(foldName));
    const chosen = [this.options.partitions ?? {}].flat();
    const partitions = request.partitions.flatMap((ranges) => {
      const usable = Object.entries(ranges).filter(([name]) => folders.has(foldName(name)));
      return chosen.map((own) => ({ ...Object.fromEntries(usable), ...own }));
    });
    return folders.size > 0 ? { ...this.options, partitions } : this.options;
  }
}

/**
 * A file, a glob or a folder that is read when it is needed, with the options of `readTable`. Hive
 * folders (`p_yyyymm=200201`) outside the partition bounds are never opened.
 *
 * @example
 * data.addCore('sales', fileTable('warehouse/sales'), { partitionBy: 'p_yyyymm' });
 */
export function fileTable(path: string, options: FileOptions = {}): TableReader {
  checkOptionNames(options, FILE_OPTION_NAMES);
  return new FileReader(path, options);
}
