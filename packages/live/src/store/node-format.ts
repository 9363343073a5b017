// The bytes of a tree's nodes, little-endian:
//
//   node     id: f64, isLeaf: u8, count: u32, then
//   branch   for each child: id, first position and last position, as f64
//   leaf     a block for the positions, one for the sequences, and one for each column
//   block    kind: u8, byte length: u32, then a value for each row, or one value for all of them

import type { Cell } from '@featureloom/engine/internal';
import type { Cells, RowSet } from './row-set.js';
import { Slab } from './slab.js';

const HEADER_BYTES = 13;
const BLOCK_HEADER_BYTES = 5;
const CHILD_BYTES = 24;

const FLOATS = 0;
const INTEGERS = 1;
/** A JSON array of texts or lists. */
const JSON_CELLS = 2;
/** A JSON array of the digits of 64-bit integers. */
const DIGITS = 3;
/** No bytes: the values are the positions. */
const POSITIONS = 4;

/** For what lives as long as a node. */
const keptArrays = /* @__PURE__ */ new Slab();
const encoder = /* @__PURE__ */ new TextEncoder();
const decoder = /* @__PURE__ */ new TextDecoder();

/** A node, and the least and greatest position under it. */
export interface NodeSpan {
  readonly id: number;
  readonly first: number;
  readonly last: number;
}

export interface EncodedNode extends NodeSpan {
  readonly bytes: Uint8Array;
}

export type TreeNode = Branch | Leaf;

export class Branch {
  readonly isLeaf = false;
  /** What readers have worked out from the rows under it, each in its own slot. */
  readonly notes: unknown[] = [];

  readonly length: number;

  /** `spans` has each child's id, first position and last position. */
  constructor(
    readonly id: number,
    private readonly spans: Float64Array,
  ) {
    this.length = spans.length / 3;
  }

  get byteLength(): number {
    return this.spans.byteLength;
  }

  idOf(child: number): number {
    return this.spans[3 * child];
  }

  firstOf(child: number): number {
    return this.spans[3 * child + 1];
  }

  lastOf(child: number): number {
    return this.spans[3 * child + 2];
  }
}

/** Rows by rising position. A column is decoded when it is first asked for. */
export class Leaf implements RowSet {
  readonly isLeaf = true;
  readonly notes: unknown[] = [];
  readonly #blocks: Cells[] = [];

  constructor(
    readonly id: number,
    readonly length: number,
    private readonly data: DataView,
  ) {}

  get byteLength(): number {
    return this.data.byteLength;
  }

  get positions(): Float64Array {
    return this.#block(0) as Float64Array;
  }

  get sequences(): Float64Array {
    return this.#block(1) as Float64Array;
  }

  cells(column: number): Cells {
    return this.#block(column + 2);
  }

  #block(block: number): Cells {
    return (this.#blocks[block] ??= this.#decode(block));
  }

  #decode(block: number): Cells {
    const { data, length } = this;
    if (length === 0) return new Float64Array(0);
    let offset = HEADER_BYTES;
    for (let skipped = 0; skipped < block; skipped++)
      offset += BLOCK_HEADER_BYTES + data.getUint32(offset + 1, true);
    const kind = data.getUint8(offset);
    const size = data.getUint32(offset + 1, true);
    const start = offset + BLOCK_HEADER_BYTES;
    if (kind === POSITIONS) return this.positions;
    if (kind === FLOATS || kind === INTEGERS) return this.#decodeNumbers(kind, start, size);
    const text = decoder.decode(new Uint8Array(data.buffer, data.byteOffset + start, size));
    let cells = JSON.parse(text) as Cell[];
    if (kind === DIGITS)
      cells = cells.map((cell) => (cell === null ? null : BigInt(cell as string)));
    return cells.length === length ? cells : new Array<Cell>(length).fill(cells[0]);
  }

  #decodeNumbers(kind: number, start: number, size: number): Float64Array {
    const { data, length } = this;
    const values = keptArrays.floats(length);
    const width = kind === FLOATS ? 8 : 4;
    const step = size === width ? 0 : width;
    for (let row = 0, at = start; row < length; row++, at += step)
      values[row] = kind === FLOATS ? data.getFloat64(at, true) : data.getInt32(at, true);
    return values;
  }
}

export const EMPTY_LEAF = /* @__PURE__ */ new Leaf(-1, 0, new DataView(new ArrayBuffer(0)));

const idBytes = /* @__PURE__ */ new Uint8Array(8);
const idView = /* @__PURE__ */ new DataView(idBytes.buffer);

export function idOfNode(bytes: Uint8Array): number {
  for (let index = 0; index < idBytes.length; index++) idBytes[index] = bytes[index];
  return idView.getFloat64(0, true);
}

export function decodeNode(borrowed: Uint8Array): TreeNode {
  const { length } = borrowed;
  const isLeaf = borrowed[8] === 1;
  const bytes = isLeaf ? keptArrays.bytes(length) : borrowed;
  if (isLeaf) bytes.set(borrowed);
  const data = new DataView(bytes.buffer, bytes.byteOffset, length);
  const [id, count] = [data.getFloat64(0, true), data.getUint32(9, true)];
  if (isLeaf) return new Leaf(id, count, data);
  const spans = keptArrays.floats(3 * count);
  for (let index = 0; index < spans.length; index++)
    spans[index] = data.getFloat64(HEADER_BYTES + 8 * index, true);
  return new Branch(id, spans);
}

/** Rows with the position of each. */
export interface PlacedRows {
  readonly rows: RowSet;
  readonly positions: Float64Array;
  readonly columnCount: number;
}

/** Writes nodes through one buffer, which grows to the largest. */
export class NodeEncoder {
  #bytes = new Uint8Array(4096);
  #data = new DataView(this.#bytes.buffer);
  #length = 0;

  branch(id: number, children: readonly NodeSpan[]): EncodedNode {
    this.#start(id, 0, children.length);
    this.#reserve(children.length * CHILD_BYTES);
    for (const child of children) {
      for (const value of [child.id, child.first, child.last]) {
        this.#data.setFloat64(this.#length, value, true);
        this.#length += 8;
      }
    }
    return this.#finish(id, children[0].first, children.at(-1)!.last);
  }

  /** `order` picks the rows, by rising position. */
  leaf(id: number, { rows, positions, columnCount }: PlacedRows, order: Int32Array): EncodedNode {
    this.#start(id, 1, order.length);
    this.#numbers(positions, order);
    for (let column = -1; column < columnCount; column++) {
      const cells = column < 0 ? rows.sequences : rows.cells(column);
      if (!(cells instanceof Float64Array)) this.#cells(cells, order);
      else if (areEqual(cells, positions, order)) this.#blockHeader(POSITIONS, 0);
      else this.#numbers(cells, order);
    }
    return this.#finish(id, positions[order[0]], positions[order[order.length - 1]]);
  }

  #numbers(values: Float64Array, order: Int32Array): void {
    const first = values[order[0]];
    let [isConstant, areIntegers] = [true, true];
    for (let index = 0; index < order.length; index++) {
      const value = values[order[index]];
      if (value !== first) isConstant = false;
      if ((value | 0) !== value) areIntegers = false;
    }
    const count = isConstant ? 1 : order.length;
    const width = areIntegers ? 4 : 8;
    this.#blockHeader(areIntegers ? INTEGERS : FLOATS, count * width);
    const data = this.#data;
    for (let index = 0, at = this.#length; index < count; index++, at += width) {
      if (areIntegers) data.setInt32(at, values[order[index]], true);
      else data.setFloat64(at, values[order[index]], true);
    }
    this.#length += count * width;
  }

  #cells(cells: readonly Cell[], order: Int32Array): void {
    let picked = new Array<Cell>(order.length);
    for (let index = 0; index < order.length; index++) picked[index] = cells[order[index]];
    if (picked.every((cell) => cell === picked[0])) picked = [picked[0]];
    const isDigits = picked.some((cell) => typeof cell === 'bigint' || typeof cell === 'number');
    const text = JSON.stringify(
      isDigits ? picked.map((cell) => (cell as bigint | null)?.toString()) : picked,
    );
    this.#reserve(BLOCK_HEADER_BYTES + 3 * text.length);
    const room = this.#bytes.subarray(this.#length + BLOCK_HEADER_BYTES);
    const { written } = encoder.encodeInto(text, room);
    this.#blockHeader(isDigits ? DIGITS : JSON_CELLS, written);
    this.#length += written;
  }

  #start(id: number, isLeaf: 0 | 1, count: number): void {
    this.#data.setFloat64(0, id, true);
    this.#data.setUint8(8, isLeaf);
    this.#data.setUint32(9, count, true);
    this.#length = HEADER_BYTES;
  }

  #blockHeader(kind: number, size: number): void {
    this.#reserve(BLOCK_HEADER_BYTES + size);
    this.#data.setUint8(this.#length, kind);
    this.#data.setUint32(this.#length + 1, size, true);
    this.#length += BLOCK_HEADER_BYTES;
  }

  #reserve(size: number): void {
    if (this.#length + size <= this.#bytes.length) return;
    const larger = new Uint8Array(2 * (this.#length + size));
    larger.set(this.#bytes);
    [this.#bytes, this.#data] = [larger, new DataView(larger.buffer)];
  }

  #finish(id: number, first: number, last: number): EncodedNode {
    return { id, first, last, bytes: this.#bytes.slice(0, this.#length) };
  }
}

function areEqual(one: Float64Array, other: Float64Array, order: Int32Array): boolean {
  if (one === other) return true;
  for (let index = 0; index < order.length; index++)
    if (one[order[index]] !== other[order[index]]) return false;
  return true;
}
