import {
  FeatureloomError,
  checkChoice,
  checkReplace,
  findKeyField,
  namesOf,
  quote,
  within,
} from '@featureloom/core/internal';
import type { Schema } from '@featureloom/core/internal';
import { showPath } from '../names.js';
import type { SparkDestination } from '../options.js';
import { segmentsOf } from './folders.js';

/** How Spark is to store a result. */
export interface Layout {
  readonly format: string;
  readonly partitionBy: readonly string[];
  readonly options: Readonly<Record<string, string>>;
}

export interface ClusterWrite extends Layout {
  readonly sql: string;
}

const CLUSTER_OPTIONS = ['kind', 'path', 'name', 'format', 'partitionBy', 'replace', 'compression'];
/** What a caller may give for any destination. The engine has its own means for each. */
const RUN_OPTIONS = ['inputs', 'timeZone', 'onWarning', 'signal'];
const COMPRESSIONS = ['snappy', 'zstd', 'gzip', 'none'];
const CSV_OPTIONS = {
  multiLine: 'true',
  ignoreLeadingWhiteSpace: 'false',
  ignoreTrailingWhiteSpace: 'false',
  timestampFormat: "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXX",
};

/** Checks a destination on the cluster before any work is done. */
export function layoutOf(destination: SparkDestination, schema: Schema): Layout {
  for (const [option, value] of Object.entries(destination)) {
    if (value === undefined || [...CLUSTER_OPTIONS, ...RUN_OPTIONS].includes(option)) continue;
    const problem = `${quote(option)} has no meaning for an output on the cluster`;
    throw new FeatureloomError('INVALID_OPTION', problem, { path: [option], fix: 'Remove it.' });
  }
  if (destination.kind === 'file') checkFolder(destination.path, destination.format);
  checkReplace(destination);
  checkNames(schema);
  const formats = destination.kind === 'catalog' ? ['parquet', 'csv'] : ['parquet'];
  const format = checkChoice('format on the cluster', destination.format ?? 'parquet', formats);
  const { compression } = destination;
  const options = {
    ...(format === 'csv' && CSV_OPTIONS),
    // The session's own mode is another while a table's partitions are replaced.
    ...(destination.kind === 'file' && { partitionOverwriteMode: 'static' }),
    ...(compression && { compression: checkChoice('compression', compression, COMPRESSIONS) }),
  };
  const partitionBy = within({ path: ['partitionBy'] }, () =>
    namesOf((destination.partitionBy ?? []).map((name) => findKeyField(schema, name))),
  );
  return { format, partitionBy, options };
}

function checkFolder(path: string, format: string | undefined): void {
  const name = segmentsOf(path).at(-1);
  if (name === undefined || /(^|\/)\.\.?(\/|$)/.test(path)) {
    throw new FeatureloomError('INVALID_OPTION', `The output ${showPath(path)} names no folder`, {
      fix: 'Give a folder under the root, without "." or "..".',
    });
  }
  if (format === undefined && /\.(csv|tsv|jsonl?|arrow|feather|xlsx)(\.gz)?$/i.test(name)) {
    const problem = `The output ${showPath(path)} is on the cluster, where only Parquet is written`;
    throw new FeatureloomError('INVALID_OPTION', problem, {
      fix: 'Name a folder for the Parquet files, or give a plain path for a file on this machine.',
    });
  }
}

function checkNames(schema: Schema): void {
  const seen = new Map<string, string>();
  for (const { name } of schema) {
    const twin = seen.get(name.toLowerCase());
    if (twin !== undefined) {
      const problem = `Spark cannot store both ${quote(twin)} and ${quote(name)}`;
      throw new FeatureloomError('DUPLICATE_NAME', problem, {
        fix: 'Its names ignore letter case. Rename one of the columns.',
      });
    }
    seen.set(name.toLowerCase(), name);
  }
}
