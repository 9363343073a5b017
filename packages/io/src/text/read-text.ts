import { isUtf8 } from 'node:buffer';
import { createReadStream } from 'node:fs';
import { FeatureloomError, checkOptionNames, printWarning } from '@featureloom/core/internal';
import type { WarningHandler } from '@featureloom/core/internal';
import { fileError, showPath } from '../files/file-error.js';
import {
  EncodingCensus,
  UTF_8,
  decoderOf,
  guessedEncodingWarning,
  statedEncoding,
  undecodable,
} from './encoding.js';

export interface TextOptions {
  /** Such as `shift_jis`. A byte-order mark overrides it. */
  readonly encoding?: string;
  /** A larger file is refused. Defaults to 256 MB. */
  readonly maxBytes?: number;
  readonly onWarning?: WarningHandler;
}

const DEFAULT_MAX_BYTES = 256_000_000;

/**
 * Reads a text file as editors save it: UTF-8 with or without a byte-order mark, UTF-16,
 * Windows-1252, or what an XML declaration states. All line ends become `\n`.
 *
 * @example
 * const rules = await readText('levels.xml');
 */
export async function readText(path: string, options: TextOptions = {}): Promise<string> {
  checkOptionNames(options, ['encoding', 'maxBytes', 'onWarning']);
  const { maxBytes = DEFAULT_MAX_BYTES } = options;
  const parts = await createReadStream(path, { end: maxBytes })
    .toArray()
    .catch((error: unknown) => {
      throw fileError('read', path, error);
    });
  const bytes = Buffer.concat(parts as Buffer[]);
  if (bytes.length <= maxBytes) return decodeText(bytes, { ...options, path });
  const problem = `${showPath(path)} exceeds the limit of ${maxBytes.toLocaleString('en-US')} bytes`;
  throw new FeatureloomError('LIMIT_EXCEEDED', problem, {
    fix: 'Check that it is the right file.',
  });
}

/** `readText` for bytes at hand. `path` names them in messages. */
export function decodeText(
  data: Uint8Array,
  options: Omit<TextOptions, 'maxBytes'> & { readonly path?: string } = {},
): string {
  const { path = 'text', onWarning = printWarning } = options;
  const bytes = Buffer.from(data.buffer, data.byteOffset, data.length);
  let encoding = statedEncoding(bytes, options.encoding ?? declaredEncoding(bytes));
  if ((encoding ?? UTF_8) === UTF_8 && !isUtf8(bytes)) {
    const census = new EncodingCensus();
    census.add(bytes);
    encoding = census.conclude(path, encoding);
    onWarning(guessedEncodingWarning(path));
  }
  const decode = decoderOf(encoding ?? UTF_8);
  const parts = [decode(bytes), decode()];
  if (parts.includes(null)) throw undecodable(path, encoding ?? UTF_8);
  return parts.join('').replace(/\r\n?/g, '\n');
}

/** Editors save as UTF-8 and leave the declaration, so it counts only where the bytes are not. */
function declaredEncoding(bytes: Buffer): string | undefined {
  const start = bytes.toString('latin1', 0, 200);
  const declared = /^<\?xml[^>]*\sencoding\s*=\s*["']([\w.-]+)/.exec(start)?.[1];
  return declared && !/^utf/i.test(declared) && !isUtf8(bytes) ? declared : undefined;
}
