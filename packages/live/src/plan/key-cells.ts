import { findField, isTemporal } from '@featureloom/core/internal';
import type { Schema, TypedExpression } from '@featureloom/core/internal';
import { evaluate, takeRows } from '@featureloom/engine/internal';
import type { Cell, Column, KernelContext, Relation } from '@featureloom/engine/internal';
import { ALL_POSITIONS } from '../store/forest.js';
import { partOf, partsAt } from '../store/key-text.js';
import type { RowChoice, WantedRows } from './asking.js';

export function typedColumns(schema: Schema, names: readonly string[]): TypedExpression[] {
  return names.map((name) => ({ kind: 'column', ...findField(schema, name) }));
}

/** One side's keys as the other side has them. Of numbers, the text of a key sees to that. */
export function asKeysOf(
  own: readonly TypedExpression[],
  other: readonly TypedExpression[],
): TypedExpression[] {
  return own.map((value, index) => {
    const { type } = other[index];
    const differs = isTemporal(type) && isTemporal(value.type) && type !== value.type;
    return differs ? { kind: 'cast', type, value } : value;
  });
}

export function evaluateAll(
  keys: readonly TypedExpression[],
  rows: Relation,
  context: KernelContext,
): Column[] {
  return keys.map((key) => evaluate(key, rows, context));
}

export function textOfKey(cells: readonly Cell[]): string {
  return cells.map(partOf).join();
}

/** All rows of the keys that some rows have. */
export function wantKeysOf(
  rows: Relation,
  { keys, withNulls }: RowChoice,
  context: KernelContext,
): WantedRows {
  const columns = evaluateAll(keys, rows, context);
  const found = new Map<string, Cell[]>();
  for (let row = 0; row < rows.rowCount; row++) {
    const cells = columns.map((column) => column.cell(row));
    if (withNulls || !cells.includes(null)) found.set(textOfKey(cells), cells);
  }
  return { keys: [...found.values()], range: ALL_POSITIONS, earliestCutoff: Infinity };
}

/** The same rows, wanted by only some parts of their keys. */
export function wantParts(wanted: WantedRows, parts: readonly number[]): WantedRows {
  const shorter = wanted.keys.map((cells) => parts.map((part) => cells[part]));
  return { ...wanted, keys: [...new Map(shorter.map((key) => [textOfKey(key), key])).values()] };
}

/** Leaves out rows of other keys, which may have been computed from only a part of their own. */
export function keepWanted(
  rows: Relation,
  { keys }: RowChoice,
  wanted: WantedRows,
  context: KernelContext,
): Relation {
  const columns = evaluateAll(keys, rows, context);
  const texts = new Set(wanted.keys.map(textOfKey));
  const all = Int32Array.from({ length: rows.rowCount }, (_, row) => row);
  const kept = all.filter((row) => texts.has(partsAt(columns, row).join()));
  return kept.length === all.length ? rows : takeRows(rows, kept);
}
