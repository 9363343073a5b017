import { resolve } from 'node:path';
import {
  FeatureloomError,
  checkChoice,
  isOnCluster,
  isUrl,
  locate,
  quote,
  suggest,
} from '@featureloom/core/internal';
import type { MappedTable } from '@featureloom/sql/internal';
import type { ConnectSession } from '../connect/session.js';
import { partsOfName, showPath } from '../names.js';
import type { SparkDestination, SparkOptions, SparkTable } from '../options.js';
import { segmentsOf } from '../output/folders.js';
import { openClusterPaths } from './cluster-paths.js';
import { openCatalogTable } from './cluster-table.js';
import { openLocalTable } from './local-table.js';
import type { OpenTable } from './open-table.js';
import type { ClusterScratch } from './scratch.js';

type Options = Pick<SparkOptions, 'tables' | 'onWarning' | 'signal'> & {
  readonly timeZone: string;
};

/** An engine's named tables, each opened when it is first used. */
export class TableSet {
  readonly #session: ConnectSession;
  readonly #scratch: ClusterScratch;
  readonly #options: Options;
  readonly #opened = new Map<string, Promise<OpenTable>>();

  constructor(session: ConnectSession, scratch: ClusterScratch, options: Options) {
    this.#session = session;
    this.#scratch = scratch;
    this.#options = options;
  }

  open(name: string, signal = this.#options.signal): Promise<OpenTable> {
    const table =
      this.#opened.get(name) ??
      this.#open(name, signal).catch((error: unknown) => {
        this.#opened.delete(name);
        throw error;
      });
    this.#opened.set(name, table);
    return table;
  }

  replace(name: string, { schema, source }: MappedTable): void {
    this.#opened.set(name, Promise.resolve({ schema, source: () => Promise.resolve(source) }));
  }

  /** The paths of the tables that are files on this machine. */
  get localPaths(): string[] {
    return [...this.#options.tables.values()].flatMap((table) =>
      table.kind === 'file' && !isOnCluster(table.path) ? table.path : [],
    );
  }

  /** Refuses a destination on the cluster that would replace or join one of the tables. */
  checkIsNoInput(destination: SparkDestination): void {
    for (const [name, table] of this.#options.tables) {
      if (!overlaps(destination, table)) continue;
      const shown =
        destination.kind === 'file' ? showPath(destination.path) : quote(destination.name);
      const problem = `The output ${shown} would overwrite the input ${quote(name)}`;
      throw new FeatureloomError('INVALID_OPTION', problem, { fix: 'Choose another output.' });
    }
  }

  async #open(name: string, signal: AbortSignal | undefined): Promise<OpenTable> {
    const { tables, timeZone, onWarning } = this.#options;
    const table = tables.get(name);
    if (!table) {
      const fix = suggest(name, [...tables.keys()]);
      throw new FeatureloomError('UNKNOWN_TABLE', `Unknown table ${quote(name)}`, { fix });
    }
    try {
      checkChoice('kind of table', table.kind, ['file', 'catalog', 'memory']);
      if (table.kind === 'catalog') return await openCatalogTable(this.#session, table, signal);
      if (table.kind === 'file' && isOnCluster(table.path)) {
        return await openClusterPaths(this.#session, table, signal);
      }
      return await openLocalTable(this.#scratch, name, table, { timeZone, onWarning, signal });
    } catch (error) {
      throw signal?.aborted ? error : locate(error, { place: `table ${quote(name)}` });
    }
  }
}

function overlaps(destination: SparkDestination, table: SparkTable): boolean {
  if (destination.kind === 'catalog') {
    return table.kind === 'catalog' && fullName(table.name) === fullName(destination.name);
  }
  return (
    table.kind === 'file' && [table.path].flat().some((path) => isNested(path, destination.path))
  );
}

function isNested(path: string, output: string): boolean {
  const input = isUrl(path) ? path : `file://${resolve(path)}`;
  const [left, right] = [input, output].map((url) => [storeOf(url), ...segmentsOf(url)]);
  return left.every((segment, depth) => depth >= right.length || segment === right[depth]);
}

function fullName(name: string): string {
  const parts = partsOfName(name);
  return [...['spark_catalog', 'default'].slice(0, Math.max(0, 3 - parts.length)), ...parts]
    .join('.')
    .toLowerCase();
}

/** The scheme and host of a URL. */
function storeOf(url: string): string {
  const [, scheme, host = ''] = /^([^:]+):(?:\/\/([^/]*))?/.exec(url)!;
  return `${scheme}://${host}`.toLowerCase();
}
