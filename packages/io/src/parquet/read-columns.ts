import { ifPlain } from '../bytes/codecs.js';
import { textsOf } from '../bytes/dictionary-entries.js';
import { allocateTarget, columnOfTarget } from '../formats/direct-column.js';
import { checkFitsInMemory } from '../formats/memory-limit.js';
import type { DirectRead, DirectRequest, ScanContext } from '../formats/scan.js';
import { withCrew } from '../threads/crew.js';
import type { Decoding, PlacedChunk } from './decode-chunks.js';
import type { FlatColumn } from './flat-columns.js';
import type { Footer } from './footer.js';

/** Small chunks are decoded together, up to about so many rows. */
const PIECE_ROWS = 1 << 16;

interface Located {
  readonly flat: FlatColumn;
  readonly chunks: readonly PlacedChunk[];
}

/** Reads those of the wanted columns that every file has under the same name, flat and of one type. */
export async function readFlatColumns(
  footers: readonly Footer[],
  { columns: wanted, onFraction }: DirectRequest,
  context: ScanContext,
): Promise<DirectRead> {
  const rowCounts = footers.map(({ rowCount }) => rowCount);
  const rowCount = rowCounts.reduce((total, own) => total + own);
  checkFitsInMemory(wanted, rowCount);
  const located = wanted.map(({ name }) => ifPlain(() => locate(name, footers)));
  const targets = wanted.map(({ type }, index) =>
    allocateTarget(type, located[index] ? rowCount : 0),
  );
  // A text column is the longest piece, and so starts first.
  const pieces = located
    .flatMap((column, target) => (column ? piecesOf(column, target) : []))
    .sort((left, right) => right.chunks.length - left.chunks.length);
  const results = await withCrew(rowCount * wanted.length, context, (run) =>
    run('decodeChunks', { targets, pieces }, pieces.length, onFraction),
  );
  const columns = wanted.map(({ type }, index) => {
    const own = results.filter((_, piece) => pieces[piece].target === index);
    if (!located[index] || own.includes(undefined)) return undefined;
    const texts = own[0]?.entries && textsOf(own[0].entries);
    const zone = located[index].flat.time === 'wall' ? context.zone : undefined;
    return columnOfTarget(type, targets[index], {
      texts,
      zone,
      extents: own.flatMap((result) => result!.extents ?? []),
    });
  });
  return { rowCounts, columns };
}

function locate(name: string, footers: readonly Footer[]): Located | undefined {
  const chunks: PlacedChunk[] = [];
  let first: FlatColumn | undefined;
  let firstRow = 0;
  for (const footer of footers) {
    const { leaf, flat } = footer.columns.find((column) => column.flat?.name === name) ?? {};
    if (!flat || flat.sqlType !== (first ??= flat).sqlType) return undefined;
    for (const chunk of footer.chunksOf(leaf!)) {
      chunks.push({ ...chunk, firstRow, isOptional: flat.isOptional, storage: flat.storage });
      firstRow += chunk.rowCount;
    }
  }
  return { flat: first!, chunks };
}

function piecesOf({ flat, chunks }: Located, target: number): Decoding['pieces'] {
  if (flat.storage.form === 'text') return [{ target, chunks }];
  const pieces: { target: number; chunks: PlacedChunk[] }[] = [];
  for (const chunk of chunks) {
    const last = pieces.at(-1)?.chunks;
    if (last && chunk.firstRow - last[0].firstRow < PIECE_ROWS) last.push(chunk);
    else pieces.push({ target, chunks: [chunk] });
  }
  return pieces;
}
