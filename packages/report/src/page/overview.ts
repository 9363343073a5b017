import { barX, cell, text, type Markish, type ScaleOptions } from '@observablehq/plot';
import { countOf } from '../format.js';
import { LARGE_DRIFT, LEAKAGE_STRENGTH, type ColumnSummary, type Summary } from '../summary.js';
import { ACCENT, ALERT, chart, fitText } from './chart.js';
import { note, responsive, section } from './dom.js';
import { greatestDrift, highest } from './flags.js';

const SHOWN = 8;
const ROW_HEIGHT = 32;
/** Each row has its name above its bar, where a long name fits even on a phone. */
const UNDER_NAME = { insetTop: 17, insetBottom: 3 };
const LAYOUT = {
  margin: 0,
  marginBottom: 24,
  y: { axis: null, type: 'band', padding: 0 },
} as const;

export function strengthSection({ label, columns }: Summary): HTMLElement | undefined {
  const top = highest(columns, ({ strength }) => strength, SHOWN);
  if (!label || top.length === 0) return undefined;
  const y = top.map((_, row) => row);
  const values = top.map(
    ({ strength, leaks }) => `${leaks ? 'likely leakage, ' : ''}${strength!.toFixed(2)}`,
  );
  const fill = top.map(({ leaks }) => (leaks ? ALERT : ACCENT));
  const draw = (width: number): Element[] => [
    chart(describeRows('The strongest features', top, values), {
      ...LAYOUT,
      width,
      height: top.length * ROW_HEIGHT + LAYOUT.marginBottom,
      x: { domain: [0, 1], ticks: 5, label: null },
      color: { type: 'identity' },
      marks: [
        barX(top, { x: 1, y, fill: 'var(--track)', ...UNDER_NAME }),
        barX(top, { x: 'strength', y, fill, ...UNDER_NAME }),
        ...rowLabels(top, values, width),
      ],
    }),
  ];
  const meaning =
    `Agreement of ranks over ${countOf(label.rowCount, 'row')}: 0 is none and 1 is perfect. ` +
    `From ${LEAKAGE_STRENGTH} on, check that the feature was known before the label.`;
  return section('strength', `Strength against ${label.name}`, note(meaning), responsive(draw));
}

export function driftSection({ snapshots, columns }: Summary): HTMLElement | undefined {
  const top = highest(columns, greatestDrift, SHOWN);
  if (!snapshots || top.length === 0) return undefined;
  const { periods } = snapshots;
  const values = top.map((column) => greatestDrift(column)!.toFixed(2));
  const cells = top.flatMap(({ drift = [] }, row) =>
    drift.map((index, period) => ({ row, period, index })),
  );
  const greatest = Math.max(2 * LARGE_DRIFT, greatestDrift(top[0])!);
  const fillOpacity = cells.map(({ index }) => 0.08 + 0.92 * Math.sqrt(index / greatest));
  const title = ({ period, index }: (typeof cells)[number]): string =>
    `${periods[period]}: ${index.toFixed(2)}`;
  const draw = (width: number): Element[] => [
    chart(describeRows('The columns that drift most', top, values), {
      ...LAYOUT,
      width,
      height: top.length * ROW_HEIGHT + LAYOUT.marginBottom,
      x: { padding: 0.04, ...periodAxis(periods, width) },
      marks: [
        cell(cells, {
          x: 'period',
          y: 'row',
          fill: 'var(--caution)',
          fillOpacity,
          title,
          ...UNDER_NAME,
        }),
        ...rowLabels(top, values, width),
      ],
    }),
  ];
  const meaning =
    `Population stability index against ${periods[0]}: a deeper colour is a greater shift. ` +
    `From ${LARGE_DRIFT} on, the distribution has changed much.`;
  return section('drift', `Drift by ${snapshots.name}`, note(meaning), responsive(draw));
}

/** Labels as many periods as fit, each by its first snapshot. */
export function periodAxis(periods: readonly string[], width: number): ScaleOptions {
  const every = Math.ceil(periods.length / Math.max(1, Math.floor(width / 100)));
  const ticks = [...periods.keys()].filter((period) => period % every === Math.floor(every / 2));
  const tickFormat = (period: number): string => fitText(periods[period].split(' to ')[0], 90);
  return { label: null, ticks, tickFormat };
}

function rowLabels(
  rows: readonly ColumnSummary[],
  values: readonly string[],
  width: number,
): Markish[] {
  const y = rows.map((_, row) => row);
  const names = rows.map(({ name }, row) => fitText(name, width - 7 * values[row].length - 8));
  return [
    text(rows, { y, text: names, frameAnchor: 'left', dy: -7 }),
    text(rows, { y, text: values, frameAnchor: 'right', dy: -7, fontVariant: 'tabular-nums' }),
  ];
}

function describeRows(
  title: string,
  rows: readonly ColumnSummary[],
  values: readonly string[],
): string {
  return `${title}. ${rows.map(({ name }, row) => `${name}: ${values[row]}`).join('; ')}.`;
}
