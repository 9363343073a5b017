import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { FeatureloomError } from '@featureloom/core';
import { table } from 'arquero';
import { expect, onTestFinished } from 'vitest';

export const sales = table({
  id: ['a', 'a', 'b', 'b', 'c'],
  at: ['2024-01-05', '2024-02-10', '2024-01-20', '2024-03-05', '2024-03-20'].map(
    (day) => new Date(day),
  ),
  kind: ['web', 'shop', 'web', 'web', 'phone'],
  amount: [10, 20, 1, 2, 100],
});

/** A temporary folder with these files, and a function that gives paths in it. */
export function folderWith(files: Record<string, string | Uint8Array>) {
  const folder = mkdtempSync(join(tmpdir(), 'featureloom-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return (name: string) => join(folder, name);
}

export async function failureOf(work: () => unknown) {
  const error = await Promise.resolve()
    .then(work)
    .then(
      () => undefined,
      (thrown) => thrown,
    );
  expect(error).toBeInstanceOf(FeatureloomError);
  return error as FeatureloomError;
}
