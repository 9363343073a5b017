import { FeatureloomError } from '@featureloom/core/internal';
import { isSideFile, partitionOf } from '@featureloom/io/internal/files';
import type { Files } from '../connect/messages.js';
import type { ConnectSession } from '../connect/session.js';
import { literalPath, showPath } from '../names.js';
import { listFiles, segmentsOf } from '../output/folders.js';

export interface ClusterFile {
  /** As Spark lists it, percent-encoded. */
  readonly url: string;
  /** The names along its path. */
  readonly segments: readonly string[];
  /** The `column=value` folders that it is in, below the root. */
  readonly partition: ReadonlyMap<string, string | null>;
}

const WILDCARD = /(?<!\\)[*?[{]/;

/** The data files of a file, folder or glob on the cluster, at any depth. None is opened. */
export class ClusterFolder {
  readonly path: string;
  readonly files: readonly ClusterFile[];
  /** How many names lead to the root: the path itself, or the folder above its first wildcard. */
  readonly rootDepth: number;

  private constructor(path: string, urls: readonly string[]) {
    const names = segmentsOf(path);
    const wild = names.findIndex((name) => WILDCARD.test(name));
    this.path = path;
    this.rootDepth = wild < 0 ? names.length : wild;
    this.files = urls
      .map((url) => {
        const segments = segmentsOf(url).map(decodeURIComponent);
        return { url, segments, partition: partitionOf(segments.slice(this.rootDepth).join('/')) };
      })
      .filter(({ segments }) => !isSideFile(segments.at(-1)!));
  }

  static async list(
    session: ConnectSession,
    path: string,
    signal: AbortSignal | undefined,
  ): Promise<ClusterFolder> {
    const folder = new ClusterFolder(path, await listFiles(session, path, signal));
    if (folder.files.length > 0) return folder;
    throw new FeatureloomError('FILE_ERROR', `Spark finds no Parquet at ${showPath(path)}`, {
      fix: 'A URL is read by the cluster. For a file on this machine, give a plain path.',
    });
  }

  get partitionColumns(): string[] {
    return [...this.files[0].partition.keys()];
  }

  /** A path in the same store. */
  pathOf(segments: readonly string[]): string {
    return [/^[^:]+:(\/\/[^/]*)?/.exec(this.files[0].url)![0], segments.join('/')].join('/');
  }

  /** Spark would pass over the files that are not in partition folders, without a word. */
  checkLayout(): void {
    const layoutOf = ({ partition }: ClusterFile): string => [...partition.keys()].join('/');
    const [first] = this.files;
    const other = this.files.find((file) => layoutOf(file) !== layoutOf(first));
    if (!other) return;
    const [one, two] = [first, other].map(({ segments }) => showPath(this.pathOf(segments)));
    throw new FeatureloomError(
      'FILE_ERROR',
      `${one} and ${two} are in different partition folders`,
      {
        fix: 'Spark needs the same "column=value" folders above every file. Move one, or read them as two tables.',
      },
    );
  }

  /** How Spark reads all files, or some patterns under the root, with the columns of them all. */
  parquet(patterns: readonly string[] = [this.path]): Files {
    const basePath = this.pathOf(this.files[0].segments.slice(0, this.rootDepth));
    const layout: Files['options'] =
      this.partitionColumns.length > 0 ? { basePath } : { recursiveFileLookup: 'true' };
    return { format: 'parquet', paths: patterns, options: { ...layout, mergeSchema: 'true' } };
  }

  /** Patterns for just these files: their folders if those hold no others, as that lists faster. */
  async patternsFor(
    session: ConnectSession,
    files: readonly ClusterFile[],
    signal: AbortSignal | undefined,
  ): Promise<string[]> {
    if (files.length === this.files.length) return [this.path];
    const patternOf = (segments: readonly string[]): string => literalPath(this.pathOf(segments));
    const folders = [...new Set(files.map(({ segments }) => patternOf(segments.slice(0, -1))))];
    const isExact = (await listFiles(session, folders, signal)).length === files.length;
    return isExact ? folders : files.map(({ segments }) => patternOf(segments));
  }
}
