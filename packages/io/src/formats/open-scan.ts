import { FeatureloomError } from '@featureloom/core/internal';
import { fileError, showPath, type Paths } from '../files/file-error.js';
import { formatOfFile, formatOfName } from '../files/format.js';
import { checkOptionsApply, type FileFormat } from '../options.js';
import { openCsv } from './csv-scan.js';
import { openJson } from './json-scan.js';
import { openParquet } from './parquet-scan.js';
import type { Scan, ScanContext } from './scan.js';

type Open = (paths: readonly string[], context: ScanContext) => Promise<Scan>;

/** The readers with libraries of their own are loaded when they are needed. */
const READERS: Readonly<Record<FileFormat, Open>> = {
  csv: openCsv,
  parquet: openParquet,
  json: openJson,
  jsonl: openJson,
  arrow: async (paths, context) => (await import('./arrow-scan.js')).openArrow(paths, context),
  xlsx: async (paths, context) => (await import('./workbook-scan.js')).openWorkbook(paths, context),
};

/** `path` is what the user gave, and `paths` its files. */
export async function openScan(
  path: Paths,
  paths: readonly string[],
  context: ScanContext,
): Promise<Scan> {
  try {
    if (!context.format) checkOneFormat(path, paths);
    const format = context.format ?? (await formatOfFile(paths[0]));
    checkOptionsApply(context, format);
    return await READERS[format](paths, format === 'csv' ? withFittedEncoding(context) : context);
  } catch (error) {
    context.signal?.throwIfAborted();
    throw fileError('read', path, error, 'Check that it is whole and of this format.');
  }
}

function withFittedEncoding(context: ScanContext): ScanContext {
  const encoding = context.fitted.map(({ notation }) => notation?.encoding).find(Boolean);
  return encoding && !context.encoding ? { ...context, encoding, isEncodingFitted: true } : context;
}

function checkOneFormat(path: Paths, paths: readonly string[]): void {
  const odd = paths.find((other) => formatOfName(other) !== formatOfName(paths[0]));
  if (odd === undefined) return;
  const problem = `${typeof path === 'string' ? showPath(path) : 'The list of paths'} has files of different formats, such as ${showPath(paths[0])} and ${showPath(odd)}`;
  throw new FeatureloomError('FILE_ERROR', problem, {
    fix:
      typeof path === 'string'
        ? 'Choose them with a glob, such as "**/*.parquet".'
        : 'Make a table of each format, and append them with a "union" step.',
  });
}
