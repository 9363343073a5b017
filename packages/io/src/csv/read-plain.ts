import { statSync } from 'node:fs';
import { Codecs, expectPlain, ifPlain } from '../bytes/codecs.js';
import { copyEntries, textsOf } from '../bytes/dictionary-entries.js';
import { readRange } from '../bytes/read-range.js';
import type { CsvLayout } from '../formats/csv-layout.js';
import { allocateTarget, columnOfTarget } from '../formats/direct-column.js';
import { checkFitsInMemory } from '../formats/memory-limit.js';
import type { DirectRead, DirectRequest, ScanContext } from '../formats/scan.js';
import { withCrew, type RunPieces } from '../threads/crew.js';
import type { CellKind, CsvPiece, Stretch } from './decode-rows.js';

const PIECE_BYTES = 1 << 23;
const LONGEST_LINE = 1 << 16;
const BYTES_PER_CELL = 8;
const BYTE_ORDER_MARK = '\xef\xbb\xbf';

/** A UTF-8 file with nothing above its header. */
export interface PlainFile {
  readonly path: string;
  readonly layout: CsvLayout;
  /** Where it has each wanted column. */
  readonly places: readonly number[];
}

/** Reads the wanted columns if every row and cell is plain, and otherwise nothing. */
export async function readPlainCsv(
  files: readonly PlainFile[],
  request: DirectRequest,
  context: ScanContext,
): Promise<DirectRead | undefined> {
  const stretches = ifPlain(() => files.flatMap(stretchesOf));
  const byteCount = stretches?.reduce((total, { start, end }) => total + end - start, 0) ?? 0;
  return (
    stretches &&
    withCrew(byteCount / BYTES_PER_CELL, context, (run) =>
      readStretches(run, { files, stretches }, request, context),
    )
  );
}

type FileStretch = Stretch & { readonly file: number };

async function readStretches(
  run: RunPieces,
  { files, stretches }: { files: readonly PlainFile[]; stretches: readonly FileStretch[] },
  { columns: wanted, onFraction }: DirectRequest,
  { zone }: ScanContext,
): Promise<DirectRead | undefined> {
  const lineCounts = await run('countCsvRows', stretches, stretches.length);
  if (lineCounts.includes(undefined)) return undefined;
  const kinds = wanted.map(
    ({ type }) => (type === 'timestamp' && !zone.isUtc ? 'wallTime' : type) as CellKind,
  );
  const rowCounts = files.map(() => 0);
  let rowCount = 0;
  const pieces = stretches.map(({ file, ...stretch }, index): CsvPiece => {
    const rows = { firstRow: rowCount, rowCount: lineCounts[index]! };
    rowCounts[file] += rows.rowCount;
    rowCount += rows.rowCount;
    const { delimiter } = files[file].layout;
    return { ...stretch, ...rows, delimiter, cells: cellsOf(files[file], kinds) };
  });
  checkFitsInMemory(wanted, rowCount);
  const targets = wanted.map(({ type }) => allocateTarget(type, rowCount));
  const hasFailed = new Int32Array(new SharedArrayBuffer(4));
  const results = await run(
    'decodeCsvRows',
    { targets, pieces, hasFailed },
    pieces.length,
    onFraction,
  );
  if (results.includes(undefined)) return undefined;
  const texts = targets.map((target, index) => {
    if (!(target instanceof Int32Array)) return undefined;
    const entries = results.map((own) => own![index]);
    return ifPlain(() => mergeDictionaries(target, pieces, entries));
  });
  const columns = wanted.map(({ type }, index) =>
    columnOfTarget(type, targets[index], {
      texts: texts[index],
      zone: type === 'timestamp' ? zone : undefined,
    }),
  );
  const isSure = !columns.includes(undefined) && files.every((file) => hasOneHeader(file, texts));
  return isSure ? { rowCounts, columns } : undefined;
}

/** Cuts a file at line ends, and leaves out its header. */
function stretchesOf({ path, layout }: PlainFile, file: number): FileStretch[] {
  const { size } = statSync(path);
  const textAt = (position: number): string => {
    const bytes = Buffer.alloc(Math.min(LONGEST_LINE, size - position));
    expectPlain(readRange(path, position, bytes));
    return bytes.toString('latin1');
  };
  const lineAfter = (position: number): number => {
    const [line] = /^[^\r\n]*\r?\n/.exec(textAt(position)) ?? [];
    expectPlain(line !== undefined || size - position <= LONGEST_LINE);
    return line === undefined ? size : position + line.length;
  };
  const hasHeader = layout.header.length > 0;
  expectPlain(
    hasHeader ? !/[\r\n]/.test(layout.header.join()) : !textAt(0).startsWith(BYTE_ORDER_MARK),
  );
  const stretches: FileStretch[] = [];
  for (let start = hasHeader ? lineAfter(0) : 0; start < size; start = stretches.at(-1)!.end) {
    const end = start + PIECE_BYTES < size ? lineAfter(start + PIECE_BYTES) : size;
    stretches.push({ path, file, start, end });
  }
  expectPlain(stretches.length > 0);
  return stretches;
}

/** Some programs end each row with a delimiter, and so with a cell that must stay blank. */
function cellsOf({ layout, places }: PlainFile, kinds: readonly CellKind[]): CsvPiece['cells'] {
  const { names, sample } = layout;
  const width = Math.max(names.length, sample[0]?.cells.length ?? 0);
  return Array.from({ length: width }, (_, place) => {
    const target = places.indexOf(place);
    if (target >= 0) return { kind: kinds[target], target };
    return { kind: place < names.length ? 'skipped' : 'blank' };
  });
}

/** Each piece has coded its texts by itself. This gives them the codes of one dictionary. */
function mergeDictionaries(
  codes: Int32Array,
  pieces: readonly CsvPiece[],
  entries: readonly Uint8Array[],
): string[] | undefined {
  const codecs = new Codecs();
  const dictionary = codecs.emptyDictionary();
  pieces.forEach(({ firstRow, rowCount }, piece) => {
    const source = codecs.put('entries', entries[piece]);
    const table = codecs.room('table', 4 * (rowCount + 1));
    const end = source + entries[piece].length;
    expectPlain(codecs.loops.encodeEntries(dictionary, source, end, table + 4));
    const recoding = codecs.words(table, rowCount + 1).fill(-1, 0, 1);
    if (piece > 0) recode(codes.subarray(firstRow, firstRow + rowCount), recoding);
  });
  return textsOf(copyEntries(codecs, dictionary));
}

function recode(codes: Int32Array, recoding: Int32Array): void {
  for (let row = 0; row < codes.length; row++) codes[row] = recoding[codes[row] + 1];
}

/** A header that is repeated further down fails as a number or a time, but passes as text. */
function hasOneHeader(
  { layout: { header }, places }: PlainFile,
  texts: readonly (readonly string[] | undefined)[],
): boolean {
  if (header.length === 0) return true;
  const names = places.map((place) => header[place].trim().toLowerCase());
  const isNoNumber = (name: string): boolean => /^[^-\d]/.test(name) && name !== 'na';
  if (names.some((name, index) => !texts[index] && isNoNumber(name))) return true;
  return names.some(
    (name, index) => name && texts[index]?.every((text) => text.trim().toLowerCase() !== name),
  );
}
