import { writtenFormOf, type Category, type TimeZone } from '@featureloom/core/internal';
import { cellOfValue } from '../columns/build.js';
import type { Cell, Column } from '../columns/column.js';
import { encodeKeys } from '../keys/key-codes.js';
import type { Output } from '../reduce/output.js';
import type { Relation } from '../tables/relation.js';
import type { Split } from './job.js';

function keyOf(cells: readonly Cell[]): string {
  // Categories are scalars, and text makes `7` and `7n` one key.
  return JSON.stringify(cells.map((cell) => (cell === null ? null : `${cell as string}`)));
}

/** Gathers outputs into one split for each set of columns, with a slot for each set of values. */
export function splitsOf(
  outputs: readonly Output[],
  categories: readonly (readonly Category[])[],
  events: Relation,
  zone: TimeZone,
): Split[] {
  const splits = new Map<string, { columns: Column[]; slots: Map<string, Output[]> }>();
  outputs.forEach((output, index) => {
    const names = categories[index].map(({ column }) => column);
    const splitKey = JSON.stringify(names);
    if (!splits.has(splitKey)) {
      splits.set(splitKey, { columns: names.map((name) => events.column(name)), slots: new Map() });
    }
    const { columns, slots } = splits.get(splitKey)!;
    const key = keyOf(
      categories[index].map(({ value }, part) => cellOfValue(value, columns[part].type, zone)),
    );
    if (!slots.has(key)) slots.set(key, []);
    slots.get(key)!.push(output);
  });
  return [...splits.values()].map(({ columns, slots }) => ({
    slotting: columns.length > 0 ? slottingOf(columns, [...slots.keys()]) : undefined,
    slots: [...slots.values()],
  }));
}

function slottingOf(columns: readonly Column[], keys: readonly string[]): Split['slotting'] {
  const slots = new Map(keys.map((key, slot) => [key, slot]));
  const hasFloats = columns.some(({ type }) => type === 'float');
  const asWritten = (cell: Cell, part: number): Cell =>
    columns[part].type === 'float' && cell !== null ? writtenFormOf(cell as number) : cell;
  const slotOf = (cells: readonly Cell[]): number =>
    slots.get(keyOf(cells)) ?? (hasFloats ? slots.get(keyOf(cells.map(asWritten))) : -1) ?? -1;
  const [first] = columns;
  if (columns.length === 1 && first.kind === 'text') {
    const slotOfCode = Int32Array.from([null, ...first.dictionary], (text) => slotOf([text]));
    return { codes: first.codes, slotOfCode };
  }
  const { codes, count } = encodeKeys(columns, first.length, 'any');
  const rowOfCode = new Int32Array(count + 1).fill(-1);
  for (let row = 0; row < codes.length; row++) rowOfCode[codes[row] + 1] = row;
  const slotOfRow = (row: number): number =>
    row < 0 ? -1 : slotOf(columns.map((column) => column.cell(row)));
  return { codes, slotOfCode: rowOfCode.map(slotOfRow) };
}
