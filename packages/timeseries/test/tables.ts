import { readFileSync } from 'node:fs';
import { expect } from 'vitest';

/** Written by fixtures/generate.py. */
export const reference = JSON.parse(
  readFileSync(new URL('fixtures/reference.json', import.meta.url), 'utf8'),
);

export const range = (length) => Array.from({ length }, (_, index) => index);

export const months = (length) => range(length).map((month) => new Date(Date.UTC(2020, month, 1)));

export const cells = (table, name) => [...table.values(name)];

export function expectClose(actual, expected) {
  expect(actual).toEqual(
    expected.map((value) => (value === null ? null : expect.closeTo(value, 8))),
  );
}

/** Runs a step and gives its table and warnings. */
export function withWarnings(step, table, options) {
  const warnings = [];
  const result = step(table, { ...options, onWarning: (warning) => warnings.push(warning) });
  return { result, warnings, codes: warnings.map(({ code }) => code) };
}
