import { FeatureloomError, quote } from '@featureloom/core/internal';

const DECLARED_ENCODING = /^\s*<\?xml[^>]*encoding\s*=\s*["']([\w.:-]+)["']/;

/** Decodes by the byte-order mark, then as UTF-8, then by the declaration or as Windows-1252. */
export function decodeXml(bytes: Uint8Array): string {
  const [first, second] = bytes;
  if ((first === 0xff && second === 0xfe) || second === 0) return decode(bytes, 'utf-16le');
  if ((first === 0xfe && second === 0xff) || first === 0) return decode(bytes, 'utf-16be');
  // Editors save as UTF-8 and leave the declaration; other text is hardly ever valid UTF-8.
  const asUtf8 = new TextDecoder().decode(bytes);
  if (!asUtf8.includes('\ufffd')) return asUtf8;
  return decode(bytes, DECLARED_ENCODING.exec(asUtf8)?.[1] ?? 'windows-1252');
}

function decode(bytes: Uint8Array, encoding: string): string {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Unless it streams, Node reads Windows-1252 as Latin-1, which has no € or curly quotes.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (cause) {
    throw new FeatureloomError('INVALID_SPEC', `The XML cannot be read as ${quote(encoding)}`, {
      fix: 'Save it as UTF-8, or declare its true encoding: <?xml version="1.0" encoding="…"?>.',
      cause,
    });
  }
}
