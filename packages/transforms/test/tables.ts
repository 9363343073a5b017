import { readFileSync } from 'node:fs';
import type { Warning } from '@featureloom/core';
import { table } from 'arquero';
import type { ColumnTable } from 'arquero';
import { expect } from 'vitest';

export const readFixture = (name: string) =>
  JSON.parse(readFileSync(new URL(`fixtures/${name}`, import.meta.url), 'utf8'));

/** A small table with ties, a null and a group of one row, and what pandas and SciPy make of it. */
export const pandas = readFixture('pandas.json');
export const sales = table(pandas.table);

export const valuesOf = (result: ColumnTable, name: string) => [
  ...(result.array(name) as unknown[]),
];

export function expectClose(actual: unknown[], expected: (number | null)[], tolerance = 1e-11) {
  const snapped = actual.map((value, row) => {
    const wanted = expected[row];
    if (typeof value !== 'number' || typeof wanted !== 'number') return value;
    return Math.abs(value - wanted) <= tolerance * Math.max(1, Math.abs(wanted)) ? wanted : value;
  });
  expect(snapped).toEqual(expected);
}

export function collectWarnings() {
  const messages: string[] = [];
  return {
    messages,
    options: { onWarning: ({ message }: Warning) => void messages.push(message) },
  };
}

/** As it would come back from a file. */
export const saved = (model: unknown) => JSON.parse(JSON.stringify(model));
