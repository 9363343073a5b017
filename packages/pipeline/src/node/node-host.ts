import { resolve } from 'node:path';
import { FeatureloomError, isUrl, quote, within, withoutPlace } from '@featureloom/core/internal';
import type { CatalogTable, FileTable, TableProvider } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import type { EngineOpener } from '@featureloom/engine/internal';
import type { WriteOptions } from '@featureloom/io';
import { checkNotInput, fileProvider } from '@featureloom/io/internal/files';
import type { FileOptions } from '@featureloom/io/internal/files';
import { ENGINES, PARTITION_OPTION_NAMES, mapPaths, originOf } from '@featureloom/spec/internal';
import type { OutputSpec, SpecHost, SpecSetting, TableSpec } from '@featureloom/spec/internal';
import { openerOf } from './engine-providers.js';
import { resolvePath, textReader } from './spec-files.js';

export type StoredTable = (FileTable & FileOptions) | CatalogTable;
export type Target = ({ readonly kind: 'file'; readonly path: string } | CatalogTable) &
  WriteOptions;

export function hostOf(setting: SpecSetting): NodeHost {
  return new NodeHost(setting);
}

hostOf.textReader = textReader;

/** Gives the paths of one spec their meaning, keeps track of those that are read, and opens its engine. */
export class NodeHost implements SpecHost {
  readonly engine: EngineOpener | undefined;
  /** Where the tables are that the caller has not given. */
  readonly sources = new Map<string, StoredTable>();
  readonly #inputs = new Set<string>();

  constructor(private readonly settings: SpecSetting) {
    const { path, included = [] } = originOf(settings.spec.written) ?? {};
    if (path !== undefined) this.#inputs.add(path);
    if (!settings.files?.readText) for (const file of included) this.input(file);
    // A table that this run leaves unread is no less an input.
    for (const [name, { options }] of settings.spec.tables) {
      if (options.path === undefined || settings.given.has(name)) continue;
      within({ path: ['tables', name, 'path'] }, () =>
        mapPaths(options.path!, (path) => this.input(path)),
      );
    }
    for (const name of settings.external) this.sources.set(name, this.source(name));
    this.engine = openerOf(settings.engine, settings.log.signal);
  }

  readonly table = (name: string): TableProvider<TableInput> => {
    const source = this.sources.get(name)!;
    if (source.kind === 'catalog') return { open: () => Promise.resolve(source) };
    const files = fileProvider(source.path, withoutPlace(source));
    return {
      open: async (settings) => {
        if (source.badRows) await checkNotInput(source.badRows, this.inputs);
        return files.open(settings);
      },
    };
  };

  /** The local files, folders and globs that no output may overwrite. */
  get inputs(): string[] {
    return [...this.#inputs].filter((path) => !isUrl(path));
  }

  readonly readText = (written: string): string => {
    const { spec, files, log } = this.settings;
    if (!files?.readText) this.input(written);
    return textReader(spec.written, { files, onWarning: log.warn })(written);
  };

  private source(name: string): StoredTable {
    const written = Object.entries(this.settings.spec.tables.get(name)!.options);
    // The key, and how partitions follow the time, are for the runner, not for a reader.
    const own = written.filter(([key]) => !['key', ...PARTITION_OPTION_NAMES].includes(key));
    const { path, table, badRows, ...options }: TableSpec = Object.fromEntries(own);
    return within({ path: ['tables', name] }, () => {
      if (table !== undefined) return { ...options, ...this.catalog(table) };
      const saved = badRows === undefined ? {} : { badRows: this.resolve(badRows, 'write') };
      return {
        ...options,
        ...saved,
        kind: 'file',
        path: mapPaths(path!, (own) => this.usable(this.input(own))),
      };
    });
  }

  target(): Target | undefined {
    const { output } = this.settings.spec.written;
    if (output === undefined) return undefined;
    const { path, table, ...options }: OutputSpec =
      typeof output === 'string' ? { path: output } : output;
    return within({ path: ['output'] }, () => {
      if ((path === undefined) === (table === undefined)) {
        const fix = 'Give either "path" or "table".';
        throw new FeatureloomError('INVALID_SPEC', 'The output has no single place', { fix });
      }
      if (table !== undefined) return { ...options, ...this.catalog(table) } as Target;
      return {
        ...options,
        kind: 'file',
        path: this.usable(this.resolve(path!, 'write')),
      } as Target;
    });
  }

  private input(written: string): string {
    const path = this.resolve(written, 'read');
    this.#inputs.add(path);
    return path;
  }

  private resolve(path: string, purpose: 'read' | 'write'): string {
    return resolvePath(this.settings.spec.written, this.settings.files, path, purpose);
  }

  private usable(path: string): string {
    if (isUrl(path)) this.needCluster('A URL');
    return path;
  }

  private catalog(name: string): CatalogTable {
    this.needCluster(`The catalog table ${quote(name)}`);
    return { kind: 'catalog', name };
  }

  private needCluster(subject: string): void {
    if (ENGINES[this.settings.engine.name].isRemote) return;
    throw new FeatureloomError('INVALID_OPTION', `${subject} needs the spark engine`, {
      fix: 'Give the path of a local file, or use --engine spark.',
    });
  }
}

export function fromHere(path: string): string {
  return isUrl(path) ? path : resolve(path);
}
