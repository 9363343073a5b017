import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { FeatureloomError, quote, within } from '@featureloom/core/internal';
import type { CatalogTable, FileTable, MemoryTable } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import type { ReadOptions, WriteOptions } from '@featureloom/io';
import { decodeText, fileError, showPath } from '@featureloom/io/internal/files';
import type { BackendSettings } from '../run/backend.js';
import { SPEC_LIMITS } from '../spec/limits.js';
import { originOf } from '../spec/origin.js';
import type { OutputSpec } from '../spec/spec.js';

export type FileSource = FileTable & ReadOptions;
export type Source = FileSource | CatalogTable | MemoryTable<TableInput>;
export type Target = ({ readonly kind: 'file'; readonly path: string } | CatalogTable) &
  WriteOptions;

/** A URL, such as `s3a://bucket/sales`, names a place on a Spark cluster. */
export function isUrl(path: string): boolean {
  return /^[a-z][a-z\d+.-]+:\//i.test(path);
}

/** The options for reading or writing a file. */
export function withoutPlace<Place extends object>(place: Place): Omit<Place, 'kind' | 'path'> {
  const options = Object.entries(place).filter(([name]) => name !== 'kind' && name !== 'path');
  return Object.fromEntries(options) as Omit<Place, 'kind' | 'path'>;
}

/** Gives the paths of one spec their meaning, and keeps track of those that are read. */
export class SpecFiles {
  readonly #inputs = new Set<string>();
  readonly #folder: string;

  constructor(private readonly settings: BackendSettings) {
    const { path } = originOf(settings.spec.written) ?? {};
    this.#folder = path === undefined ? '.' : dirname(path);
    if (path !== undefined) this.#inputs.add(path);
    // A table that this run leaves unread is no less an input.
    for (const [name, { options }] of settings.spec.tables) {
      if (options.path === undefined || settings.given.has(name)) continue;
      within({ path: ['tables', name, 'path'] }, () => this.input(options.path!));
    }
  }

  /** The local files, folders and globs that no output may overwrite. */
  get inputs(): string[] {
    return [...this.#inputs].filter((path) => !isUrl(path));
  }

  readonly readText = (written: string): string => {
    const { files, onWarning } = this.settings;
    if (files?.readText) return files.readText(written);
    const path = this.input(written);
    try {
      const stats = statSync(path);
      if (stats.isFile() && stats.size <= SPEC_LIMITS.bytes.most) {
        return decodeText(readFileSync(path), { path, onWarning });
      }
    } catch (error) {
      throw fileError('read', path, error);
    }
    const most = SPEC_LIMITS.bytes.most.toLocaleString('en-US');
    const problem = `${showPath(path)} is not a file within the limit of ${most} bytes`;
    throw new FeatureloomError('LIMIT_EXCEEDED', problem, {
      fix: 'Check that it is the right one.',
    });
  };

  source(name: string): Source {
    const { path, table, badRows, ...options } = this.settings.spec.tables.get(name)!.options;
    return within({ path: ['tables', name] }, () => {
      if (table !== undefined) return { ...options, ...this.catalog(table) };
      const saved = badRows === undefined ? {} : { badRows: this.resolve(badRows, 'write') };
      return { ...options, ...saved, kind: 'file', path: this.usable(this.input(path!)) };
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
    const { files } = this.settings;
    if (files?.resolve) return files.resolve(path, purpose);
    return isUrl(path) ? path : resolve(this.#folder, path);
  }

  private usable(path: string): string {
    if (isUrl(path)) this.needSpark('A URL');
    return path;
  }

  private catalog(name: string): CatalogTable {
    this.needSpark(`The catalog table ${quote(name)}`);
    return { kind: 'catalog', name };
  }

  private needSpark(subject: string): void {
    if (this.settings.engine.name === 'spark') return;
    throw new FeatureloomError('INVALID_OPTION', `${subject} needs the spark engine`, {
      fix: 'Give the path of a local file, or use --engine spark.',
    });
  }
}
