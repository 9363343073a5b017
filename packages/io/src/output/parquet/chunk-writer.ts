import { copyBytes, type Pointer, type Codecs } from '../../bytes/codecs.js';
import { pageHeader, type Codec, type PageKind } from './metadata.js';
import { ROW_GROUP_ROWS } from './stored-columns.js';
import { varint } from './thrift.js';

/** Room before a page's values for its bit per row and their headers. A multiple of 16. */
export const LEVEL_BYTES = ROW_GROUP_ROWS / 8 + 32;

/** Where repeats are looked for: in the four bytes from `first` on, of every `step` bytes. */
export interface Probes {
  readonly first: number;
  readonly step: number;
}

export interface ChunkRows {
  readonly rowCount: number;
  /** Of the rows that have a value. */
  readonly count: number;
  /** A bit for each row, set where it has a value. Unused if all have one. */
  readonly present: Pointer;
}

/** Compresses the pages of one column chunk, and puts them with their headers into `output`. */
export class ChunkWriter {
  storedBytes = 0;
  plainBytes = 0;
  /** How far into the chunk its data page starts. */
  dataOffset = 0;

  constructor(
    private readonly codecs: Codecs,
    private readonly codec: Codec,
    private readonly output: Uint8Array,
  ) {}

  addDictionary(entries: Pointer, size: number, count: number, probes: Probes): void {
    this.#add('dictionary', count, entries, size, probes);
    this.dataOffset = this.storedBytes;
  }

  /** There must be `LEVEL_BYTES` of room before `values`. */
  addValues(values: Pointer, size: number, rows: ChunkRows, { first, step }: Probes): void {
    const start = this.#prependLevels(values, rows, []);
    const probes = { first: (values - start + first) % step, step };
    this.#add('values', rows.rowCount, start, values + size - start, probes);
  }

  /** Packs 32-bit codes into as few bits as the dictionary needs. The same room must come first. */
  addCodes(codes: Pointer, dictionarySize: number, rows: ChunkRows): void {
    const width = Math.max(1, 32 - Math.clz32(dictionarySize - 1));
    const size = this.codecs.loops.pack(codes, rows.count, width);
    const start = this.#prependLevels(codes, rows, [width, ...packedRun(rows.count)]);
    this.#add('codes', rows.rowCount, start, codes + size - start, { first: 0, step: 8 });
  }

  /** Puts before the values which rows have one, after the length of that. Gives the new start. */
  #prependLevels(
    values: Pointer,
    { rowCount, count, present }: ChunkRows,
    lead: number[],
  ): Pointer {
    const isFull = count === rowCount;
    const run = isFull ? [...varint(2 * rowCount), 1] : packedRun(rowCount);
    const bits = this.codecs.bytes(present, isFull ? 0 : Math.ceil(rowCount / 8));
    const length = run.length + bits.length;
    const size = 4 + length + lead.length;
    const bytes = this.codecs.bytes(values - size, size);
    bytes.set(run, bytes.writeUInt32LE(length));
    bytes.set(bits, 4 + run.length);
    bytes.set(lead, 4 + length);
    return values - size;
  }

  #add(kind: PageKind, valueCount: number, start: Pointer, size: number, probes: Probes): void {
    const { codecs } = this;
    let [first, end] = [start, start + size];
    if (this.codec === 'snappy') {
      first = codecs.room('compressed', mostCompressedBytes(size));
      end = codecs.loops.compress(start, size, probes.first, probes.step, first);
    }
    const header = pageHeader({ kind, valueCount, plainBytes: size, storedBytes: end - first });
    this.output.set(header, this.storedBytes);
    copyBytes(
      codecs.bytes(first, end - first),
      this.output.subarray(this.storedBytes + header.length),
    );
    this.storedBytes += header.length + end - first;
    this.plainBytes += header.length + size;
  }
}

export function mostCompressedBytes(size: number): number {
  return Math.ceil((size * 7) / 6) + 32;
}

/** The header of a run of values that are packed in groups of eight. */
function packedRun(count: number): number[] {
  return varint(2 * Math.ceil(count / 8) + 1);
}
