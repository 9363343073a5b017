import { open } from 'node:fs/promises';
import { extname } from 'node:path';
import { FeatureloomError } from '@featureloom/core/internal';
import type { FileFormat } from '../options.js';
import { showPath } from './file-error.js';

const EXTENSIONS: Readonly<Record<FileFormat, readonly string[]>> = {
  csv: ['.csv', '.tsv', '.tab', '.psv', '.txt', '.dat'],
  parquet: ['.parquet', '.parq', '.pq'],
  arrow: ['.arrow', '.arrows', '.feather', '.ipc'],
  json: ['.json'],
  jsonl: ['.jsonl', '.ndjson'],
  xlsx: ['.xlsx', '.xlsm'],
};

/** The first bytes of binary formats, in hexadecimal. */
const SIGNATURES: readonly (readonly [string, FileFormat])[] = [
  ['5041523115', 'parquet'],
  ['4152524f57310000', 'arrow'],
  ['ffffffff', 'arrow'],
  ['504b0304', 'xlsx'],
];
const OLD_WORKBOOK_SIGNATURE = 'd0cf11e0';
const GZIP_SIGNATURE = '1f8b';

export function extensionOf(path: string): string {
  return extname(path.replace(/\.gz$/i, '')).toLowerCase();
}

export function formatOfName(path: string): FileFormat | undefined {
  const formats = Object.keys(EXTENSIONS) as FileFormat[];
  return formats.find((format) => EXTENSIONS[format].includes(extensionOf(path)));
}

/** What a file holds, by its first bytes and then by its name. */
export async function formatOfFile(path: string): Promise<FileFormat> {
  const start = await signatureOf(path);
  if (start.startsWith(OLD_WORKBOOK_SIGNATURE)) {
    const problem = `${showPath(path)} is an old or password-protected Excel workbook`;
    throw new FeatureloomError('FILE_ERROR', problem, {
      fix: 'Save it as .xlsx without a password, or as CSV.',
    });
  }
  const signed = SIGNATURES.find(([signature]) => start.startsWith(signature));
  return signed?.[1] ?? formatOfName(path) ?? 'csv';
}

export async function isGzipped(path: string): Promise<boolean> {
  return (await signatureOf(path)).startsWith(GZIP_SIGNATURE);
}

async function signatureOf(path: string): Promise<string> {
  const file = await open(path);
  try {
    const { buffer, bytesRead } = await file.read(Buffer.alloc(8));
    return buffer.toString('hex', 0, bytesRead);
  } finally {
    await file.close();
  }
}
