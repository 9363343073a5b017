import { MICROS_PER_DAY, millisecondsOfInstant } from '@featureloom/core/internal';

export type NumberType = 'boolean' | 'integer' | 'float' | 'date' | 'timestamp' | 'unknown';

/** A value as kernels see it: booleans are 0 and 1, dates days, and timestamps microseconds. */
export type Cell = number | bigint | string | object | null;

/** What Arquero needs of a column, so that its tables hold ours with no copy. */
abstract class ArqueroColumn {
  abstract readonly length: number;

  abstract cell(row: number): Cell;

  /** The value as users see it. */
  at(row: number): unknown {
    return this.cell(row);
  }

  *[Symbol.iterator](): Iterator<unknown> {
    for (let row = 0; row < this.length; row++) yield this.at(row);
  }
}

/** NaN is null. Integers here are within ±2^53. */
export class NumberColumn extends ArqueroColumn {
  readonly kind = 'number';
  readonly length: number;

  constructor(
    readonly type: NumberType,
    readonly values: Float64Array,
  ) {
    super();
    this.length = values.length;
  }

  cell(row: number): number | null {
    const value = this.values[row];
    return value === value ? value : null;
  }

  override at(row: number): number | boolean | Date | null {
    const value = this.cell(row) ?? null;
    if (value === null) return null;
    switch (this.type) {
      case 'boolean':
        return value !== 0;
      case 'date':
        return new Date(millisecondsOfInstant(value * MICROS_PER_DAY));
      case 'timestamp':
        return new Date(millisecondsOfInstant(value));
      default:
        // Adding zero turns −0 into 0, which SQL does not tell apart.
        return value + 0;
    }
  }
}

/** Integers of which some are beyond ±2^53. */
export class WideIntegerColumn extends ArqueroColumn {
  readonly kind = 'wide';
  readonly type = 'integer';
  readonly length: number;

  constructor(
    readonly values: BigInt64Array,
    readonly nulls?: Uint8Array,
  ) {
    super();
    this.length = values.length;
  }

  cell(row: number): bigint | null {
    return this.nulls?.[row] ? null : this.values[row];
  }
}

/** Codes into a dictionary of distinct texts, which may hold unused ones. The code −1 is null. */
export class TextColumn extends ArqueroColumn {
  readonly kind = 'text';
  readonly type = 'string';
  readonly length: number;

  constructor(
    readonly codes: Int32Array,
    readonly dictionary: readonly string[],
  ) {
    super();
    this.length = codes.length;
  }

  cell(row: number): string | null {
    const code = this.codes[row];
    return code < 0 ? null : this.dictionary[code];
  }
}

/** Says that a column's values are JSON texts of a type that a file had, and can be written in again. */
export interface NestedStorage {
  readonly sqlType: string;
  readonly parse: (json: string) => unknown;
}

export class ObjectColumn extends ArqueroColumn {
  readonly kind = 'object';
  readonly length: number;

  constructor(
    readonly type: 'list' | 'vector' | 'other',
    readonly values: readonly unknown[],
    readonly storage?: NestedStorage,
  ) {
    super();
    this.length = values.length;
  }

  cell(row: number): Cell {
    const value = this.values[row] ?? null;
    return value !== null && this.storage ? (this.storage.parse(value as string) ?? null) : value;
  }
}

export type Column = NumberColumn | WideIntegerColumn | TextColumn | ObjectColumn;

export function isColumn(value: unknown): value is Column {
  return value instanceof ArqueroColumn;
}
