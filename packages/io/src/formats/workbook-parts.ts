import { crc32 } from 'node:zlib';
import { unzipSync } from 'fflate';

/** An entry in a zip archive's directory: its mark, and the places of its fields. */
const ENTRY = { mark: 0x02014b50, checksum: 16, nameLength: 28, name: 46 };

/** A workbook's XML files by name, as Latin-1, which keeps every byte as it is. */
export function workbookParts(bytes: Buffer): Map<string, string> {
  const parts = unzipSync(bytes, { filter: ({ name }) => /\.(xml|rels)$/.test(name) });
  const checksums = statedChecksums(bytes, Object.keys(parts));
  return new Map(
    Object.entries(parts).map(([name, part]) => {
      if (checksums.get(name) !== crc32(part)) throw new Error(`its part ${name} is damaged`);
      return [name, Buffer.from(part.buffer, part.byteOffset, part.length).toString('latin1')];
    }),
  );
}

/** fflate neither compares nor shows them. The directory is at the archive's end. */
function statedChecksums(bytes: Buffer, names: readonly string[]): Map<string, number> {
  const wanted = new Set(names);
  const checksums = new Map<string, number>();
  for (let place = bytes.length - ENTRY.name; place >= 0 && wanted.size > 0; place--) {
    if (bytes.readUInt32LE(place) !== ENTRY.mark) continue;
    const start = place + ENTRY.name;
    const name = bytes.toString(
      'utf8',
      start,
      start + bytes.readUInt16LE(place + ENTRY.nameLength),
    );
    if (wanted.delete(name)) checksums.set(name, bytes.readUInt32LE(place + ENTRY.checksum));
  }
  return checksums;
}
