import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ColumnTable } from 'arquero';
import { afterAll } from 'vitest';

/** A folder that lasts until the end of the test file. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'tpcds-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}

/** The first few cells of the expected columns that the table does not match, to nine digits. */
export function differences(
  table: ColumnTable,
  expected: Record<string, ArrayLike<unknown>>,
): string[] {
  const found: string[] = [];
  for (const [name, cells] of Object.entries(expected)) {
    const column = table.column(name);
    if (column?.length !== cells.length)
      return [`${name} has ${column?.length} rows, not ${cells.length}`];
    for (let row = 0; row < cells.length && found.length < 5; row++) {
      const [ours, theirs] = [column.at(row), cells[row]];
      const gap = Math.abs(Number(ours) - Number(theirs));
      const isClose = gap <= 1e-9 * Math.max(1, Math.abs(Number(theirs)));
      if (ours === theirs || (ours !== null && theirs !== null && isClose)) continue;
      found.push(`${name}, row ${row}: ${ours}, not ${theirs}`);
    }
  }
  return found;
}

export function columnsOf(table: ColumnTable): Record<string, ArrayLike<unknown>> {
  return Object.fromEntries(table.columnNames().map((name) => [name, table.array(name)]));
}
