import { isAscii, isUtf8 } from 'node:buffer';
import { createRequire } from 'node:module';
import { FeatureloomError, quote, type Warning } from '@featureloom/core/internal';
import { placeOfLine, showPath } from '../files/file-error.js';

export const UTF_8 = 'utf-8';
const WINDOWS_1252 = 'windows-1252';
const ENCODING_FIX = 'Save the file as UTF-8, or set "encoding".';

/** In hexadecimal. UTF-32 comes first because it starts as UTF-16 does. */
const BYTE_ORDER_MARKS = [
  ['efbbbf', UTF_8],
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
];
const SAMPLE_BYTES = 2048;

/** The encoding that a file's first bytes or the user state. Without one it is UTF-8 or 1252. */
export function statedEncoding(start: Buffer, option: string | undefined): string | undefined {
  if (option !== undefined && !/^utf-?8(-sig)?$/i.test(option)) checkEncoding(option);
  const mark = BYTE_ORDER_MARKS.find(([bytes]) => start.toString('hex', 0, 4).startsWith(bytes));
  if (mark) return mark[1];
  if (option === undefined) return unmarkedUtf16(start.subarray(0, SAMPLE_BYTES));
  return /^utf-?8(-sig)?$/i.test(option) ? UTF_8 : option;
}

/** Digits, delimiters and line ends have a zero as one of their two bytes. */
function unmarkedUtf16(sample: Buffer): string | undefined {
  const zeros = [0, 0];
  sample.forEach((byte, index) => (zeros[index % 2] += byte === 0 ? 1 : 0));
  const [even, odd] = zeros;
  if (even + odd < sample.length / 8) return undefined;
  if (odd > 8 * even) return 'utf-16le';
  return even > 8 * odd ? 'utf-16be' : undefined;
}

/** Node's own decoder takes Windows-1252 for Latin-1 in some versions, and loses the euro sign. */
function iconv(): typeof import('iconv-lite') {
  return createRequire(import.meta.url)('iconv-lite') as typeof import('iconv-lite');
}

function checkEncoding(name: string): void {
  if (iconv().encodingExists(name)) return;
  throw new FeatureloomError('INVALID_OPTION', `Unknown encoding ${quote(name)}`, {
    path: ['encoding'],
    fix: 'Use a name such as "utf-8", "windows-1250" or "shift_jis".',
  });
}

/** Decodes the next bytes, or ends the text when given none. Null means that they are invalid. */
export type Decode = (bytes?: Buffer) => string | null;

export function decoderOf(encoding: string): Decode {
  if (/^utf-(8|16le|16be)$/.test(encoding)) {
    const decoder = new TextDecoder(encoding, { fatal: true });
    return (bytes) => {
      try {
        return decoder.decode(bytes, { stream: bytes !== undefined });
      } catch {
        return null;
      }
    };
  }
  const decoder = iconv().getDecoder(encoding);
  return (bytes) => {
    const text = (bytes ? decoder.write(bytes) : decoder.end()) ?? '';
    return text.includes('\uFFFD') ? null : text;
  };
}

/** Tells UTF-8 from Windows-1252 by all of a file's lines. */
export class EncodingCensus {
  #line = 1;
  #utf8Line: number | undefined;
  #otherLine: number | undefined;

  /** Takes whole lines. */
  add(bytes: Buffer): void {
    for (let start = 0; start < bytes.length; this.#line++) {
      const end = bytes.indexOf(0x0a, start) + 1 || bytes.length;
      const line = bytes.subarray(start, end);
      if (!isUtf8(line)) this.#otherLine ??= this.#line;
      else if (!this.#utf8Line && !isAscii(line)) this.#utf8Line = this.#line;
      start = end;
    }
  }

  /** `stated` is UTF-8 where the file or the user says so. */
  conclude(path: string, stated: string | undefined): string {
    if (this.#otherLine === undefined) return UTF_8;
    if (!stated && this.#utf8Line === undefined) return WINDOWS_1252;
    const problem = stated
      ? 'There are bytes that are not UTF-8'
      : `Line ${this.#utf8Line} is UTF-8, but there is text of another encoding`;
    const place = placeOfLine(path, this.#otherLine);
    throw new FeatureloomError('INVALID_DATA', problem, { place, fix: ENCODING_FIX });
  }
}

export function guessedEncodingWarning(path: string): Warning {
  const message = `${showPath(path)} is not UTF-8 and was read as Windows-1252. Set "encoding" if its letters look wrong, or to confirm.`;
  return { code: 'ENCODING_GUESSED', message };
}

export function fittedEncodingWarning(path: string, encoding: string): Warning {
  const message = `${showPath(path)} was read as ${encoding}, like the file that was fitted on, but it may be UTF-8. If so, set "encoding" to "utf-8".`;
  return { code: 'ENCODING_GUESSED', message };
}

export function undecodable(path: string, encoding: string): FeatureloomError {
  const problem = `${showPath(path)} is not valid ${encoding} text`;
  return new FeatureloomError('INVALID_DATA', problem, { fix: ENCODING_FIX });
}
