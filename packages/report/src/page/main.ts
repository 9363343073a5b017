// The page's entry point. It is bundled with its libraries into every report.
import { countOf, formatCount } from '../format.js';
import { SUMMARY_ELEMENT, type ColumnSummary, type Summary } from '../summary.js';
import { Catalogue } from './catalogue.js';
import { element } from './dom.js';
import { drifts } from './flags.js';
import { driftSection, strengthSection } from './overview.js';
import { seriesSection } from './series.js';

function header({ title, rowCount, columns, snapshots }: Summary): HTMLElement {
  const count = (test: (column: ColumnSummary) => unknown): number => columns.filter(test).length;
  const chip = (amount: number, label: string, tone: string): HTMLElement | false =>
    amount > 0 && element('span', { class: `badge ${tone}` }, `${formatCount(amount)} ${label}`);
  const sizes = [
    countOf(rowCount, 'row'),
    countOf(
      count(({ role }) => role === 'feature'),
      'feature',
    ),
    ...(snapshots ? [countOf(snapshots.count, 'snapshot')] : []),
  ];
  const facts = element(
    'p',
    {},
    sizes.join(' · '),
    chip(
      count(({ leaks }) => leaks),
      'with likely leakage',
      'alert',
    ),
    chip(count(drifts), 'drifting', 'caution'),
    chip(
      count(({ role }) => role === 'dropped'),
      'dropped',
      'plain',
    ),
  );
  return element('header', {}, element('h1', {}, title), facts);
}

const summary = JSON.parse(document.getElementById(SUMMARY_ELEMENT)!.textContent) as Summary;
const overview = element(
  'div',
  { class: 'overview' },
  strengthSection(summary),
  driftSection(summary),
);
document.body.append(
  header(summary),
  element('main', {}, overview, seriesSection(summary), new Catalogue(summary).root),
);
