import { formatShare } from '../format.js';
import type { ColumnSummary, Summary } from '../summary.js';
import { showDetails } from './details.js';
import { button, deferred, element, type Child } from './dom.js';
import { badges, greatestDrift } from './flags.js';
import { smallHistogram } from './histogram.js';

/** One column of the catalogue's table. */
export interface CatalogueField {
  readonly title: string;
  readonly className: string;
  /** What to sort by, where the field can be sorted. */
  readonly key?: (column: ColumnSummary) => string | number | undefined;
  readonly show: (column: ColumnSummary) => Child[];
}

export function catalogueFields(summary: Summary): CatalogueField[] {
  const fixed = (value: number): string => value.toFixed(2);
  return [
    {
      title: 'Name',
      className: 'name',
      key: ({ name }) => name,
      show: (column) => nameCell(column, summary),
    },
    { title: 'Type', className: 'type', key: ({ type }) => type, show: ({ type }) => [type] },
    numberField('Null', ({ nullShare }) => nullShare, formatShare),
    ...(summary.label ? [numberField('Strength', ({ strength }) => strength, fixed)] : []),
    ...(summary.snapshots ? [numberField('Drift', greatestDrift, fixed)] : []),
    {
      title: 'Histogram',
      className: 'histogram',
      show: ({ histogram }) => [histogram && deferred(() => smallHistogram(histogram))],
    },
  ];
}

function numberField(
  title: string,
  key: (column: ColumnSummary) => number | undefined,
  format: (value: number) => string,
): CatalogueField {
  const show = (column: ColumnSummary): Child[] => {
    const value = key(column);
    return value === undefined ? [] : [format(value)];
  };
  return { title, className: 'number', key, show };
}

function nameCell(column: ColumnSummary, summary: Summary): Child[] {
  const { name, description, definition } = column;
  return [
    button(name || '(no name)', () => showDetails(column, summary), 'link'),
    ...badges(column),
    description && element('p', {}, description),
    definition && element('p', { class: 'note' }, definition),
  ];
}
