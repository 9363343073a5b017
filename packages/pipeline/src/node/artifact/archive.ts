import { inflateRawSync } from 'node:zlib';
import { FeatureloomError, quote } from '@featureloom/core/internal';
import { Unzip, UnzipPassThrough, zipSync, type UnzipFile } from 'fflate';
import { checkLimit, damaged, type ArtifactLimits } from './limits.js';

export type Entries = ReadonlyMap<string, Uint8Array>;

const STORED = 0;
const DEFLATED = 8;
/** One part of a name that means the same on every system, and cannot lead out of a folder. */
const SAFE_PART = /^(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))\w([\w.-]{0,98}\w)?$/i;
const DEEPEST_NAME = 4;

/** A zip archive whose bytes depend on the entries alone. */
export function writeArchive(entries: Entries): Uint8Array {
  // Zip stores wall time, so only a local date gives the same bytes in every zone.
  const mtime = new Date(2000, 0, 1, 12);
  return zipSync(Object.fromEntries(entries), { mtime, level: 6 });
}

/** Hands deflated bytes on as they are, since only zlib can be told when to stop. */
class StillDeflated extends UnzipPassThrough {
  static override compression = DEFLATED;
}

/** The files of a zip archive. Sizes are counted as they expand: those that it states may lie. */
export function readArchive(bytes: Uint8Array, limits: Required<ArtifactLimits>): Entries {
  const entries = new Map<string, Uint8Array>();
  const names = new Set<string>();
  let expanded = 0;
  const unzip = new Unzip((file) => {
    checkLimit(limits, 'maxEntries', names.size + 1);
    checkEntry(file, names);
    const parts: Uint8Array[] = [];
    file.ondata = (error, part, isLast) => {
      if (error) throw error;
      parts.push(part);
      if (!isLast) return;
      const data = expand(file, Buffer.concat(parts), limits, expanded);
      checkLimit(limits, 'maxExpandedBytes', (expanded += data.length));
      if (!file.name.endsWith('/')) entries.set(file.name, data);
    };
    file.start();
  });
  unzip.register(StillDeflated);
  try {
    unzip.push(bytes, true);
  } catch (error) {
    throw error instanceof FeatureloomError ? error : damaged('it is cut short or altered', error);
  }
  return entries;
}

function checkEntry({ name, compression }: UnzipFile, names: Set<string>): void {
  const parts = name.replace(/\/$/, '').split('/');
  if (parts.length > DEEPEST_NAME || !parts.every((part) => SAFE_PART.test(part))) {
    throw damaged(`${quote(name)} is not a safe name for an entry`);
  }
  if (names.has(name.toLowerCase())) throw damaged(`it holds ${quote(name)} twice`);
  if (compression !== STORED && compression !== DEFLATED) {
    throw damaged(`${quote(name)} is compressed in an unknown way`);
  }
  names.add(name.toLowerCase());
}

function expand(
  { compression }: UnzipFile,
  data: Uint8Array,
  limits: Required<ArtifactLimits>,
  expanded: number,
): Uint8Array {
  if (compression === STORED || data.length === 0) return data;
  try {
    return inflateRawSync(data, { maxOutputLength: limits.maxExpandedBytes - expanded + 1 });
  } catch (error) {
    const isTooLarge = (error as NodeJS.ErrnoException).code === 'ERR_BUFFER_TOO_LARGE';
    if (isTooLarge) checkLimit(limits, 'maxExpandedBytes', Infinity);
    throw error;
  }
}
