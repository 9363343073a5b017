import { from } from 'arquero';
import {
  multiplierOfCategories,
  multiplierOfWindows,
  parseWindows,
} from '../src/model/multiplier.js';

export const windows = (...list) => multiplierOfWindows(parseWindows(list));
export const categories = (choices, total = true) => multiplierOfCategories(choices, total);

/** A table from a header and rows. */
export const rows = (names, ...cells) =>
  from(cells.map((row) => Object.fromEntries(names.map((name, index) => [name, row[index]]))));

export const sales = rows(
  ['id', 'at', 'amount', 'units', 'shop'],
  ['a', '2024-01-10', 10, 1, 'x'],
  ['a', '2024-03-05', 20, 4, 'y'],
  ['a', '2024-03-20', -6, 2, 'x'],
  ['a', '2024-04-02', 1000, 1, 'z'],
  ['b', '2024-02-01', null, 5, 'x'],
);

export const endOfMarch = { time: 'at', snapshot: '2024-03-31' };

export const spend = { agg: 'sum', of: 'amount' };
export const units = { agg: 'sum', of: 'units' };

export const column = (table, name) => [...table.array(name)];

export function warningsOf(work) {
  const warnings = [];
  work((warning) => warnings.push(warning));
  return warnings;
}
