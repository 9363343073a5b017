import { isUtf8 } from 'node:buffer';
import { codecsOfThread, copyBytes, expectPlain, ifPlain } from '../bytes/codecs.js';
import type { Pointer, Codecs } from '../bytes/codecs.js';
import { copyEntries } from '../bytes/dictionary-entries.js';
import { readRange } from '../bytes/read-range.js';

/** What a cell must be, in the order of assembly/csv.ts. A wall time has no `Z`. */
const KINDS = [
  ...(['skipped', 'blank', 'string', 'integer', 'float'] as const),
  ...(['date', 'timestamp', 'wallTime'] as const),
];
export type CellKind = (typeof KINDS)[number];

const LINE_FEED = 10;
/** Read at a time, so that the text and its values stay in cache. */
const BATCH_BYTES = 1 << 18;
const COLUMN_WORDS = 3;

/** Whole lines of a file. */
export interface Stretch {
  readonly path: string;
  readonly start: number;
  readonly end: number;
}

export interface CsvPiece extends Stretch {
  readonly delimiter: string;
  /** Each cell of a row, and which of the targets it goes to. */
  readonly cells: readonly { readonly kind: CellKind; readonly target?: number }[];
  readonly firstRow: number;
  readonly rowCount: number;
}

export interface CsvDecoding {
  readonly targets: readonly (Float64Array | Int32Array)[];
  readonly pieces: readonly CsvPiece[];
  /** Set by the first piece that is not plain, which spares the others their work. */
  readonly hasFailed: Int32Array;
}

/** A piece gives the number of its lines, or undefined if it is not UTF-8. */
export function countCsvRows(stretches: readonly Stretch[]): (piece: number) => number | undefined {
  return (piece) =>
    ifPlain(() => {
      const codecs = codecsOfThread();
      let rowCount = 0;
      for (const [start, end] of batchesOf(codecs, stretches[piece])) {
        expectPlain(isUtf8(codecs.bytes(start, end - start)));
        rowCount += codecs.loops.countLines(start, end);
      }
      return rowCount;
    });
}

/** A piece gives the entries of its own dictionary for each text target, or undefined if it is not plain. */
export function decodeCsvRows({
  targets,
  pieces,
  hasFailed,
}: CsvDecoding): (piece: number) => Uint8Array[] | undefined {
  return (piece) => {
    if (Atomics.load(hasFailed, 0)) return undefined;
    const entries = ifPlain(() => decodePiece(codecsOfThread(), pieces[piece], targets));
    if (!entries) Atomics.store(hasFailed, 0, 1);
    return entries;
  };
}

function decodePiece(
  codecs: Codecs,
  piece: CsvPiece,
  targets: CsvDecoding['targets'],
): Uint8Array[] {
  const { cells, delimiter } = piece;
  const dictionaries = targets.map((target, index) =>
    target instanceof Int32Array ? codecs.emptyDictionary(index) : 0,
  );
  const endRow = piece.firstRow + piece.rowCount;
  let row = piece.firstRow;
  for (const [start, end] of batchesOf(codecs, piece)) {
    const rowCount = codecs.loops.countLines(start, end);
    const values = codecs.room('values', 8 * rowCount * targets.length);
    const placeOf = (target: number): Pointer => values + 8 * rowCount * target;
    const layout = new Int32Array(COLUMN_WORDS * cells.length);
    cells.forEach(({ kind, target = 0 }, index) =>
      layout.set(
        [KINDS.indexOf(kind), placeOf(target), dictionaries[target]],
        COLUMN_WORDS * index,
      ),
    );
    const columns = codecs.put('layout', layout);
    expectPlain(row + rowCount <= endRow);
    expectPlain(
      codecs.loops.readRows(start, rowCount, delimiter.charCodeAt(0), columns, cells.length),
    );
    targets.forEach((target, index) =>
      copyBytes(
        codecs.bytes(placeOf(index), target.BYTES_PER_ELEMENT * rowCount),
        target.subarray(row),
      ),
    );
    row += rowCount;
  }
  expectPlain(row === endRow);
  return dictionaries.map((own) => (own ? copyEntries(codecs, own) : new Uint8Array(0)));
}

/** Puts whole lines into memory, one batch after another. Each ends with a line feed. */
function* batchesOf(codecs: Codecs, { path, start, end }: Stretch): Generator<[Pointer, Pointer]> {
  for (let position = start; position < end;) {
    const size = Math.min(BATCH_BYTES, end - position);
    const address = codecs.room('chunk', size + 1);
    const bytes = codecs.bytes(address, size + 1);
    expectPlain(readRange(path, position, bytes.subarray(0, size)));
    const isUnended = position + size === end && bytes[size - 1] !== LINE_FEED;
    bytes[size] = isUnended ? LINE_FEED : 0;
    const length = bytes.lastIndexOf(LINE_FEED) + 1;
    expectPlain(length > 0);
    yield [address, address + length];
    position += length;
  }
}
