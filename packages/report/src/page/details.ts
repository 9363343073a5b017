import { lineY, ruleY } from '@observablehq/plot';
import { countOf, formatShare } from '../format.js';
import { LARGE_DRIFT, type ColumnSummary, type Summary } from '../summary.js';
import { ACCENT, chart } from './chart.js';
import { button, element, note, responsive } from './dom.js';
import { badges, greatestDrift } from './flags.js';
import { largeHistogram } from './histogram.js';
import { periodAxis } from './overview.js';

/** Opens everything that is known of one column. */
export function showDetails(column: ColumnSummary, { snapshots }: Summary): void {
  const { name, definition, description, histogram, drift } = column;
  const outside = histogram?.outside ?? 0;
  const omitted = histogram?.kind === 'values' ? 'with rarer values' : 'in the long tails';
  const dialog: HTMLDialogElement = element(
    'dialog',
    { 'aria-labelledby': 'details-title' },
    element(
      'header',
      {},
      element('h2', { id: 'details-title' }, name),
      button('Close', () => dialog.close()),
    ),
    ...badges(column),
    ...[description, definition].map((text) => text && element('p', {}, text)),
    factList(column),
    histogram && responsive((width) => [largeHistogram(histogram, width)]),
    outside > 0 && note(`Not drawn: ${countOf(outside, 'row')} ${omitted}.`),
    drift && snapshots && responsive((width) => [driftChart(drift, snapshots.periods, width)]),
  );
  dialog.addEventListener('close', () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

function factList(column: ColumnSummary): HTMLElement {
  const facts = {
    Type: column.type,
    Null: column.nullShare === undefined ? undefined : formatShare(column.nullShare),
    ...column.facts,
    Strength: column.strength?.toFixed(2),
    Drift: greatestDrift(column)?.toFixed(2),
  };
  const items = Object.entries(facts)
    .filter(([, value]) => value !== undefined)
    .map(([term, value]) => element('div', {}, element('dt', {}, term), element('dd', {}, value)));
  return element('dl', {}, ...items);
}

function driftChart(drift: readonly number[], periods: readonly string[], width: number): Element {
  const steps = drift.map((index, period) => `${periods[period]}: ${index.toFixed(2)}`);
  return chart(`Drift by snapshot. ${steps.join(', ')}.`, {
    width,
    height: 170,
    marginLeft: 56,
    marginTop: 28,
    x: { type: 'point', ...periodAxis(periods, width - 56) },
    y: { label: 'Drift from the first snapshot', grid: true, zero: true },
    marks: [
      ruleY([LARGE_DRIFT], { strokeDasharray: '4 4', strokeOpacity: 0.5 }),
      lineY(drift, { stroke: ACCENT, marker: 'circle' }),
    ],
  });
}
