import { closeSync, openSync, readSync, unlinkSync, writeFileSync } from 'node:fs';
import { deserialize, serialize } from 'node:v8';
import { exactField, type Field, type Schema } from '@featureloom/core/internal';
import {
  NumberColumn,
  ObjectColumn,
  allocateFloats,
  buildColumn,
  firstAtLeast,
  takeColumn,
} from '@featureloom/engine/internal';
import type {
  Cell,
  Column,
  NestedStorage,
  NumberType,
  Relation,
} from '@featureloom/engine/internal';
import type { RowStore } from '@featureloom/sql/internal';

/** Cells other than numbers are written in blocks of so many, of which a read takes only some. */
const BLOCK_ROWS = 1024;

/** One column of a segment: in memory, or in the file as plain floats or as blocks between `ends`. */
type Chunk =
  Column | { readonly kind: 'file'; readonly start: number; readonly ends?: readonly number[] };

/** The rows that are wanted of one segment: where they are in it, and where they go. */
interface Share {
  readonly segment: number;
  readonly from: number;
  readonly to: number;
  readonly offsets: readonly number[];
  readonly targets: readonly number[];
}

export interface StoreRoom {
  /** Whether so many more cells may stay in memory. */
  admits(cells: number): boolean;
  newPath(): string;
}

/** Keeps columns in segments of rows, in memory while there is room and then in one file. */
export class FileRowStore implements RowStore {
  rowCount = 0;
  longestText = 0;
  readonly #starts: number[] = [];
  readonly #segments: Map<string, Chunk>[] = [];
  readonly #storages = new Map<string, NestedStorage | undefined>();
  #file: number | undefined;
  #size = 0;

  constructor(
    private readonly schema: Schema,
    private readonly room: StoreRoom,
  ) {}

  add(first: number, rows: Relation): void {
    if (rows.rowCount > 0 && first === this.rowCount) {
      this.#starts.push(first);
      this.#segments.push(new Map());
      this.rowCount += rows.rowCount;
    }
    const isKept = this.room.admits(rows.rowCount * rows.schema.length);
    for (const { name } of rows.schema) {
      const column = rows.column(name);
      if (column.kind === 'object')
        this.#storages.set(name, column.storage ?? this.#storages.get(name));
      for (const { length } of column.kind === 'text' ? column.dictionary : [])
        this.longestText = Math.max(this.longestText, length);
      if (rows.rowCount > 0)
        this.#segments.at(-1)!.set(name, isKept ? column : this.#write(column));
    }
  }

  slice(from: number, to: number): Relation {
    let taken: Relation | undefined;
    const column = (name: string): Column => {
      const chunk = to - from === this.rowCount ? this.#onlyChunk(name) : undefined;
      if (chunk) return chunk;
      taken ??= this.take(new Float64Array(to - from).map((_, row) => from + row));
      return taken.column(name);
    };
    return { schema: this.schema, rowCount: to - from, column };
  }

  take(positions: Float64Array): Relation {
    let [rows, shares]: [Int32Array?, Share[]?] = [];
    const column = (name: string): Column => {
      const chunk = this.#onlyChunk(name);
      // A few rows would carry the whole dictionary along.
      if (chunk && (chunk.kind !== 'text' || chunk.dictionary.length <= positions.length))
        return takeColumn(chunk, (rows ??= rowsAt(positions)));
      return this.#gather(
        exactField(this.schema, name)!,
        (shares ??= this.#sharesOf(positions)),
        positions.length,
      );
    };
    return { schema: this.schema, rowCount: positions.length, column };
  }

  close(): void {
    if (this.#file !== undefined) closeSync(this.#file);
  }

  #onlyChunk(name: string): Column | undefined {
    const chunk = this.#segments.length === 1 ? this.#segments[0].get(name) : undefined;
    return chunk?.kind === 'file' ? undefined : chunk;
  }

  #sharesOf(positions: Float64Array): Share[] {
    const starts = this.#starts;
    const shares = starts.map((_, segment) => ({
      segment,
      from: Infinity,
      to: 0,
      offsets: [] as number[],
      targets: [] as number[],
    }));
    positions.forEach((position, target) => {
      if (position !== position) return;
      const share = shares[firstAtLeast(starts, position + 1, 0, starts.length) - 1];
      const offset = (position - starts[share.segment]) | 0;
      share.from = Math.min(share.from, offset);
      share.to = Math.max(share.to, offset + 1);
      share.offsets.push(offset);
      share.targets.push(target);
    });
    return shares.filter(({ to }) => to > 0);
  }

  #gather({ name, type }: Field, shares: readonly Share[], length: number): Column {
    const chunks = shares.map(({ segment }) => this.#segments[segment].get(name)!);
    const isNumber = (chunk: Chunk): boolean =>
      chunk.kind === 'number' || (chunk.kind === 'file' && !chunk.ends);
    const spread = <Cells extends Float64Array | Cell[]>(cells: Cells): Cells => {
      shares.forEach(({ from, to, offsets, targets }, index) => {
        const span = this.#read(chunks[index], from, to);
        for (let row = 0; row < offsets.length; row++)
          cells[targets[row]] = span[offsets[row] - from];
      });
      return cells;
    };
    if (chunks.length > 0 && chunks.every(isNumber))
      return new NumberColumn(type as NumberType, spread(allocateFloats(length).fill(NaN)));
    const cells = spread(new Array<Cell>(length).fill(null));
    if (!this.#storages.has(name)) return buildColumn(type, length, (row) => cells[row]);
    return new ObjectColumn(type as ObjectColumn['type'], cells, this.#storages.get(name));
  }

  #write(column: Column): Chunk {
    const start = this.#size;
    if (column.kind === 'number') {
      const { buffer, byteOffset, byteLength } = column.values;
      this.#append(new Uint8Array(buffer, byteOffset, byteLength));
      return { kind: 'file', start };
    }
    const ends = Array.from({ length: Math.ceil(column.length / BLOCK_ROWS) }, (_, block) => {
      const from = block * BLOCK_ROWS;
      return this.#append(
        serialize(cellsOf(column, from, Math.min(column.length, from + BLOCK_ROWS))),
      );
    });
    return { kind: 'file', start, ends };
  }

  #append(bytes: Uint8Array): number {
    writeFileSync((this.#file ??= openNameless(this.room.newPath())), bytes);
    return (this.#size += bytes.length);
  }

  #read(chunk: Chunk, from: number, to: number): ArrayLike<Cell> {
    if (chunk.kind === 'number') return chunk.values.subarray(from, to);
    if (chunk.kind !== 'file') return cellsOf(chunk, from, to);
    const { start, ends } = chunk;
    if (!ends) return new Float64Array(this.#bytes(start + 8 * from, start + 8 * to).buffer);
    const first = Math.floor(from / BLOCK_ROWS);
    const blocks = ends.slice(first, Math.ceil(to / BLOCK_ROWS));
    const cells = blocks.flatMap(
      (end, index) => deserialize(this.#bytes(ends[first + index - 1] ?? start, end)) as Cell[],
    );
    return cells.slice(from - first * BLOCK_ROWS);
  }

  #bytes(start: number, end: number): Uint8Array {
    const bytes = Buffer.allocUnsafeSlow(end - start);
    for (let done = 0; done < bytes.length;) {
      const count = readSync(
        this.#file!,
        bytes,
        done,
        Math.min(bytes.length - done, 2 ** 30),
        start + done,
      );
      if (count === 0) throw new Error('A temporary file has been cut short');
      done += count;
    }
    return bytes;
  }
}

/** Without a name, the file goes with this process, also if that is killed. */
function openNameless(path: string): number {
  const file = openSync(path, 'a+');
  unlinkSync(path);
  return file;
}

function rowsAt(positions: Float64Array): Int32Array {
  const rows = new Int32Array(positions.length);
  for (let row = 0; row < rows.length; row++) rows[row] = positions[row] >= 0 ? positions[row] : -1;
  return rows;
}

/** Nested values stay as they are kept, which may be as text. */
function cellsOf(column: Column, from: number, to: number): Cell[] {
  if (column.kind === 'object') return column.values.slice(from, to) as Cell[];
  return Array.from({ length: to - from }, (_, row) => column.cell(from + row));
}
