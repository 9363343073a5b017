import { LARGE_DRIFT, type ColumnSummary } from '../summary.js';
import { element } from './dom.js';

export function greatestDrift({ drift }: ColumnSummary): number | undefined {
  return drift && Math.max(...drift);
}

export function drifts(column: ColumnSummary): boolean {
  return (greatestDrift(column) ?? 0) >= LARGE_DRIFT;
}

/** What sets a column apart, in words, so that colour is never the only sign. */
export function badges(column: ColumnSummary): HTMLElement[] {
  const badge = (label: string, tone: string): HTMLElement =>
    element('span', { class: `badge ${tone}` }, label);
  return [
    ...(column.role === 'feature' ? [] : [badge(column.role, 'plain')]),
    ...(column.leaks ? [badge('likely leakage', 'alert')] : []),
    ...(drifts(column) ? [badge('drifts', 'caution')] : []),
  ];
}

/** The columns that have a measure, the greatest first. */
export function highest(
  columns: readonly ColumnSummary[],
  measure: (column: ColumnSummary) => number | undefined,
  count: number,
): ColumnSummary[] {
  const measured = columns.filter((column) => measure(column) !== undefined);
  return measured.sort((left, right) => measure(right)! - measure(left)!).slice(0, count);
}
