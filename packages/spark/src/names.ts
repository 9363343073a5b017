import { randomBytes } from 'node:crypto';
import { pathToFileURL } from 'node:url';
import { FeatureloomError, isUrl, quote, type TableSource } from '@featureloom/core/internal';
import { sparkDialect, type SqlSource } from '@featureloom/sql/internal';

/** Parquet files in the order of their names, each with its rows in order. */
export const FILE_ORDER = ['_metadata.file_path', '_metadata.row_index'];

/** The same with `part-2` before `part-10`, for files that have not been listed. */
const NATURAL_ORDER = [
  `regexp_replace(regexp_replace(${FILE_ORDER[0]}, '[0-9]+', '${'0'.repeat(19)}$0'), '0*([0-9]{20,})', '$1')`,
  ...FILE_ORDER,
];

const NAME_PART = /`(?:[^`]|``)+`|[^.`]+/g;

/** A path for messages, without the password that its URL may hold. */
export function showPath(path: string): string {
  return quote(path.replace(/(\/\/[^/:@]*):[^/]*@/, '$1:***@'));
}

/** The parts of `catalog.database.table`. A part with a dot in it is written in backticks. */
export function partsOfName(name: string): string[] {
  const parts = String(name).match(NAME_PART) ?? [];
  if (parts.length === 0 || parts.join('.') !== name) {
    throw new FeatureloomError('INVALID_OPTION', `${quote(name)} is not the name of a table`, {
      fix: 'Write it as table, database.table or catalog.database.table.',
    });
  }
  return parts.map((part) => (part[0] === '`' ? part.slice(1, -1).replaceAll('``', '`') : part));
}

export function tableSql(parts: readonly string[]): string {
  return parts.map(sparkDialect.identifier).join('.');
}

/** Spark reads a path as a pattern. This makes it stand for itself. */
export function literalPath(path: string): string {
  return path.replace(/[\\*?[\]{}]/g, '\\$&');
}

export function parquetSql(pattern: string): string {
  return tableSql(['parquet', pattern]);
}

/** A name for a temporary view, which hides no table of the catalog. */
export function viewName(): string {
  return `featureloom_${randomBytes(8).toString('hex')}`;
}

function parquetSource(pattern: string): SqlSource {
  return { from: parquetSql(pattern), order: NATURAL_ORDER };
}

/** How printed SQL reads a table. Where Spark cannot read it as it is, it goes by its name. */
export function sparkSource(source: TableSource<unknown>): SqlSource | undefined {
  if (source.kind === 'memory') return undefined;
  const { types, partitions } = source as { types?: object; partitions?: object };
  if ([types, partitions].some((option) => Object.keys(option ?? {}).length > 0)) return undefined;
  if (source.kind === 'catalog') return { from: tableSql(partsOfName(source.name)) };
  const { path, format } = source;
  if (typeof path !== 'string') return undefined;
  if (isUrl(path)) return parquetSource(path);
  const isParquet = format ? format === 'parquet' : /\.parquet$/i.test(path);
  return isParquet ? parquetSource(decodeURIComponent(pathToFileURL(path).href)) : undefined;
}
