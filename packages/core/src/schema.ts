import { FeatureloomError, quote, suggest } from './errors.js';

export const SCALAR_TYPES = ['boolean', 'integer', 'float', 'string', 'date', 'timestamp'] as const;

/** The types that can be declared, compared and used as keys. */
export type ScalarType = (typeof SCALAR_TYPES)[number];

/**
 * Besides the scalar types: `list` holds lists of text, `vector` sparse vectors, and `other` values
 * that are only passed through. `unknown` is a column of nulls alone, which fits wherever it is used.
 */
export type ColumnType = ScalarType | 'list' | 'vector' | 'other' | 'unknown';

/** A cell of a `vector` column, with indices in rising order. */
export interface SparseVector {
  readonly size: number;
  readonly indices: readonly number[];
  readonly values: readonly number[];
}

/** A cell as JSON. Dates, timestamps, infinities and integers beyond 2^53 are written as text. */
export type Value = string | number | boolean | null;

export interface Field {
  readonly name: string;
  readonly type: ColumnType;
}

export type Schema = readonly Field[];

const exactIndexes = new WeakMap<Schema, Map<string, Field>>();

/** The field of exactly this name. */
export function exactField(schema: Schema, name: string): Field | undefined {
  let index = exactIndexes.get(schema);
  if (!index) {
    index = new Map(schema.map((field) => [field.name, field]));
    exactIndexes.set(schema, index);
  }
  return index.get(name);
}

/** The form in which names that differ only by letter case or stray spaces are equal. */
export function foldName(name: string): string {
  return name.normalize('NFC').trim().replace(/\s+/g, ' ').toLowerCase();
}

/** Finds a column by its exact name, or else despite letter case and stray spaces. */
export function findField(schema: Schema, name: string): Field {
  const exact = exactField(schema, name);
  if (exact) return exact;
  const folded = foldName(String(name));
  const matches = schema.filter((field) => foldName(field.name) === folded);
  if (matches.length === 1) return matches[0];
  if (matches.length > 1) {
    throw new FeatureloomError('UNKNOWN_COLUMN', `Ambiguous column ${quote(name)}`, {
      fix: `Write one of ${namesOf(matches).map(quote).join(', ')} exactly.`,
    });
  }
  throw new FeatureloomError('UNKNOWN_COLUMN', `Unknown column ${quote(name)}`, {
    fix: suggest(String(name), namesOf(schema)),
  });
}

/** A name for a working column, which no column of the schema has. */
export function unusedName(schema: Schema, wanted: string): string {
  let name = wanted;
  while (exactField(schema, name)) name += '_';
  return name;
}

export function namesOf(schema: readonly { readonly name: string }[]): string[] {
  return schema.map((field) => field.name);
}

export function checkUniqueNames(schema: Schema, fix: string): Schema {
  const seen = new Set<string>();
  for (const { name } of schema) {
    if (seen.has(name)) {
      throw new FeatureloomError('DUPLICATE_NAME', `Two columns are named ${quote(name)}`, { fix });
    }
    seen.add(name);
  }
  return schema;
}

export function isNumeric(type: ColumnType): boolean {
  return type === 'integer' || type === 'float';
}

export function isTemporal(type: ColumnType): boolean {
  return type === 'date' || type === 'timestamp';
}

/** Whether values of this type can be compared, sorted and grouped. */
export function isComparable(type: ColumnType): boolean {
  return type !== 'list' && type !== 'vector' && type !== 'other';
}

/** Finds a column to group, sort or join by. */
export function findKeyField(schema: Schema, name: string): Field {
  const field = findField(schema, name);
  if (isComparable(field.type)) return field;
  throw new FeatureloomError('TYPE_MISMATCH', `Column ${quote(field.name)} holds nested values`, {
    fix: 'Use a column of numbers, text, booleans or dates as the key.',
  });
}

/** Orders text by code point. JavaScript's `<` goes by UTF-16 unit, which misplaces emoji. */
export function compareText(left: string, right: string): number {
  const shared = Math.min(left.length, right.length);
  for (let position = 0; position < shared; position++) {
    if (left.charCodeAt(position) !== right.charCodeAt(position)) {
      return left.codePointAt(position)! - right.codePointAt(position)!;
    }
  }
  return left.length - right.length;
}
