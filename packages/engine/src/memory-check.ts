import { FeatureloomError } from '@featureloom/core/internal';

const BYTES_PER_CELL = 8;
const GIGABYTE = 1e9;
const MOST_ROWS = 2 ** 31 - 1;
/** Asking the system is not free, and any machine has this much. */
const ALWAYS_FITS = 0.1 * GIGABYTE;
/** Browsers do not tell how much memory there is. */
const ASSUMED_BYTES = 4 * GIGABYTE;

function availableBytes(): number {
  const node = (globalThis as { process?: NodeJS.Process }).process;
  // Looked up at run time, so that bundlers for browsers meet no import of Node's modules.
  const os = node?.getBuiltinModule?.('node:os');
  if (!node || !os) return ASSUMED_BYTES;
  // What is free now says little, because caches and garbage give way.
  return Math.min(os.totalmem(), node.constrainedMemory() || Infinity) * 0.8;
}

/** Refuses a result that will not fit, before any of it is allocated. */
export function checkMemory(rowCount: number, columnCount: number): void {
  const needed = rowCount * columnCount * BYTES_PER_CELL;
  if (needed <= ALWAYS_FITS) return;
  const available = availableBytes();
  if (needed <= available && rowCount <= MOST_ROWS) return;
  const count = (amount: number): string => amount.toLocaleString('en-US');
  const size = (bytes: number): string => `${count(Number((bytes / GIGABYTE).toFixed(1)))} GB`;
  const problem =
    `A result of ${count(rowCount)} rows and ${count(columnCount)} columns needs about ` +
    `${size(needed)} of memory, and ${size(available)} can be used`;
  throw new FeatureloomError('LIMIT_EXCEEDED', problem, {
    fix: 'Ask for fewer features or rows, or use the DuckDB engine (--engine duckdb), which streams the result to a file.',
  });
}
