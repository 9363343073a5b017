// A cross join and a resample can turn small tables into a result that would never be finished.

import { FeatureloomError, checkWholeNumber } from '../errors.js';
import type { JoinNode, Periods } from './nodes.js';

const DEFAULT_MAX_ROWS = 1_000_000_000;

export function resolveMaxRows(maxRows: number = DEFAULT_MAX_ROWS): number {
  return checkWholeNumber('maxRows', maxRows, 1);
}

function count(amount: number): string {
  return Math.round(amount).toLocaleString('en-US');
}

function checkRows(what: string, rowCount: number, maxRows: number, fix: string): void {
  if (rowCount <= maxRows) return;
  const problem = `${what} would give about ${count(rowCount)} rows, and the limit is ${count(maxRows)}`;
  throw new FeatureloomError('LIMIT_EXCEEDED', problem, {
    fix: `${fix} If that size is meant, raise "maxRows".`,
  });
}

export function checkCrossJoinSize(node: JoinNode, leftRows: number, rightRows: number): void {
  const what = `The cross join of ${count(leftRows)} rows with ${count(rightRows)}`;
  checkRows(what, leftRows * rightRows, node.maxRows!, 'Filter a table first, or join on a key.');
}

export function checkResampleSize(periods: Periods, keyCount: number, rowCount: number): void {
  const what = `Resampling ${count(keyCount)} ${keyCount === 1 ? 'key' : 'keys'}`;
  const fix = 'Use a longer "every", or set "from" and "to" in case a time is far off.';
  checkRows(what, rowCount, periods.maxRows, fix);
}
