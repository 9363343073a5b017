import duckdb from '@duckdb/node-bindings';
import { isFarInstant, microsOfInstant } from '@featureloom/core/internal';
import type {
  Column,
  NumberColumn,
  ObjectColumn,
  TextColumn,
  WideIntegerColumn,
} from '@featureloom/engine/internal';
import { quoteNumbers } from './nested-json.js';
import {
  INLINE_TEXT_OFFSET,
  LONGEST_INLINE_TEXT,
  TEXT_BYTES,
  WORD,
  wordsOf,
} from './vector-layout.js';

/** Copies a range of a column into a DuckDB vector of the given type. */
export interface VectorFiller {
  readonly type: duckdb.Type;
  readonly fill: (vector: duckdb.Vector, start: number, count: number) => void;
}

/** Room for one vector. The binding cannot copy from the shared buffers that columns have. */
export class Staging {
  readonly #data = new ArrayBuffer(duckdb.vector_size() * TEXT_BYTES);
  readonly #validity = new Uint8Array(duckdb.vector_size() / 8).fill(0xff);
  readonly floats = new Float64Array(this.#data);
  readonly words = new Int32Array(this.#data);
  readonly integers = new BigInt64Array(this.#data);
  #hasNulls = false;

  markNull(row: number): void {
    this.#validity[row >> 3] &= ~(1 << (row & 7));
    this.#hasNulls = true;
  }

  copyTo(vector: duckdb.Vector, byteCount: number): void {
    duckdb.copy_data_to_vector(vector, 0, this.#data, 0, byteCount);
    if (!this.#hasNulls) return;
    duckdb.vector_ensure_validity_writable(vector);
    duckdb.copy_data_to_vector_validity(vector, 0, this.#validity.buffer, 0, this.#validity.length);
    this.#validity.fill(0xff);
    this.#hasNulls = false;
  }
}

export function vectorFiller(column: Column, staging: Staging): VectorFiller {
  switch (column.kind) {
    case 'text':
      return textFiller(column, staging);
    case 'wide':
      return wideFiller(column, staging);
    case 'object':
      return nestedFiller(column, staging);
    case 'number':
      return column.type === 'float' ? floatFiller(column, staging) : int64Filler(column, staging);
  }
}

function floatFiller({ values }: NumberColumn, staging: Staging): VectorFiller {
  const fill: VectorFiller['fill'] = (vector, start, count) => {
    const { floats } = staging;
    for (let row = 0; row < count; row++) {
      const value = values[start + row];
      // Adding zero turns −0 into 0.
      floats[row] = value + 0;
      if (value !== value) staging.markNull(row);
    }
    staging.copyTo(vector, count * 8);
  };
  return { type: duckdb.Type.DOUBLE, fill };
}

function int64Filler({ values }: NumberColumn, staging: Staging): VectorFiller {
  const fill: VectorFiller['fill'] = (vector, start, count) => {
    const { words } = staging;
    for (let row = 0; row < count; row++) {
      const value = values[start + row];
      words[2 * row] = value;
      words[2 * row + 1] = Math.floor(value / WORD);
      if (isFarInstant(value)) staging.integers[row] = microsOfInstant(value);
      if (value !== value) staging.markNull(row);
    }
    staging.copyTo(vector, count * 8);
  };
  return { type: duckdb.Type.BIGINT, fill };
}

function wideFiller({ values, nulls }: WideIntegerColumn, staging: Staging): VectorFiller {
  const fill: VectorFiller['fill'] = (vector, start, count) => {
    staging.words.set(wordsOf(values.subarray(start, start + count)));
    for (let row = 0; row < count; row++) if (nulls?.[start + row]) staging.markNull(row);
    staging.copyTo(vector, count * 8);
  };
  return { type: duckdb.Type.BIGINT, fill };
}

/** Short texts are encoded once, in DuckDB's own layout. Long ones it must copy for itself. */
function textFiller({ codes, dictionary }: TextColumn, staging: Staging): VectorFiller {
  const entries = Buffer.from(new ArrayBuffer(dictionary.length * TEXT_BYTES));
  const entryWords = wordsOf(entries);
  const isLong = new Uint8Array(dictionary.length);
  dictionary.forEach((text, code) => {
    if (Buffer.byteLength(text) > LONGEST_INLINE_TEXT) isLong[code] = 1;
    else entryWords[4 * code] = entries.write(text, code * TEXT_BYTES + INLINE_TEXT_OFFSET);
  });
  const fill: VectorFiller['fill'] = (vector, start, count) => {
    const { words } = staging;
    for (let row = 0; row < count; row++) {
      const code = codes[start + row];
      if (code < 0) staging.markNull(row);
      for (let word = 0; word < 4; word++) {
        words[4 * row + word] = code < 0 ? 0 : entryWords[4 * code + word];
      }
    }
    staging.copyTo(vector, count * TEXT_BYTES);
    for (let row = 0; row < count; row++) {
      const code = codes[start + row];
      if (code >= 0 && isLong[code]) {
        duckdb.vector_assign_string_element(vector, row, dictionary[code]);
      }
    }
  };
  return { type: duckdb.Type.VARCHAR, fill };
}

function nestedFiller({ values, storage }: ObjectColumn, staging: Staging): VectorFiller {
  const hasDecimals = storage?.sqlType.includes('DECIMAL');
  const jsonOf = (value: unknown): string => {
    if (!storage) return JSON.stringify(value, asJson) ?? 'null';
    return hasDecimals ? quoteNumbers(value as string) : (value as string);
  };
  const fill: VectorFiller['fill'] = (vector, start, count) => {
    for (let row = 0; row < count; row++) {
      const value = values[start + row] ?? null;
      if (value === null) staging.markNull(row);
      duckdb.vector_assign_string_element(vector, row, value === null ? 'null' : jsonOf(value));
    }
    staging.copyTo(vector, 0);
  };
  return { type: duckdb.Type.VARCHAR, fill };
}

function asJson(_key: string, value: unknown): unknown {
  if (typeof value === 'bigint') {
    return Number.isSafeInteger(Number(value)) ? Number(value) : String(value);
  }
  if (value === Infinity || value === -Infinity) return String(value);
  if (value instanceof Map) return Object.fromEntries(value);
  return value instanceof Set || ArrayBuffer.isView(value) ? [...(value as Set<unknown>)] : value;
}
