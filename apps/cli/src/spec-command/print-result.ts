import { once } from 'node:events';
import { createReadStream, rmSync } from 'node:fs';
import { mkdtemp } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Rows, Schema } from '@featureloom/core/internal';
import { rowsOf } from '@featureloom/engine/internal';
import { writeResult, type NodeHost } from '@featureloom/pipeline/internal';
import type { SpecRun } from '@featureloom/spec/internal';
import { PREVIEW_ROWS, formatPreview } from '../terminal/preview.js';
import type { Terminal } from '../terminal/terminal.js';
import { firstRows } from './some-rows.js';

const WIDTH_OF_A_LOG = 120;

/** Shows the first rows, and gives the number of all. */
export async function printPreview(run: SpecRun, terminal: Terminal): Promise<number> {
  const { root } = run;
  const isHere = run.runner.engine.isInProcess;
  const table = await (isHere
    ? run.result()
    : run.query(firstRows(root, PREVIEW_ROWS), 'Computing'));
  const isWhole = isHere || table.numRows() < PREVIEW_ROWS;
  const rowCount = isWhole ? table.numRows() : await run.countRows(root);
  if (!isHere) await run.checkOutcome(rowCount);
  const rows = rowsOf(table.slice(0, PREVIEW_ROWS));
  printRows(root.schema, rows, rowCount, terminal);
  return rowCount;
}

export function printRows(schema: Schema, rows: Rows, rowCount: number, terminal: Terminal): void {
  terminal.print(formatPreview(schema, rows, rowCount, process.stdout.columns || WIDTH_OF_A_LOG));
  terminal.tell('Add --output FILE to save the result.');
}

/** Prints the result as CSV, and gives its number of rows. A failed run prints none of them. */
export async function printCsv(run: SpecRun<NodeHost>, terminal: Terminal): Promise<number> {
  if (run.runner.engine.isInProcess) await run.result();
  const { output } = run.setting.spec.written;
  const guardFormulas = typeof output === 'object' ? output.guardFormulas : undefined;
  const write = async (path: string): Promise<number> =>
    (await writeResult(run, { kind: 'file', path, guardFormulas })).rowCount;
  return printAsCsv(write, terminal, run.setting.log.signal);
}

/** Lets `write` make a temporary CSV file, and prints that. */
export async function printAsCsv<Result>(
  write: (path: string) => Promise<Result>,
  terminal: Terminal,
  signal?: AbortSignal,
): Promise<Result> {
  const folder = await mkdtemp(join(tmpdir(), 'featureloom-'));
  // A reader that leaves early ends the process, and `finally` would not run.
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  process.once('exit', remove);
  try {
    const path = join(folder, 'result.csv');
    const result = await write(path);
    terminal.endTask();
    await printFile(path, signal);
    return result;
  } finally {
    process.off('exit', remove);
    remove();
  }
}

async function printFile(path: string, signal?: AbortSignal): Promise<void> {
  for await (const chunk of createReadStream(path, { signal }) as AsyncIterable<Buffer>) {
    if (!process.stdout.write(chunk)) await once(process.stdout, 'drain', { signal });
  }
}
