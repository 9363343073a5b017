import { line } from '@observablehq/plot';
import { formatCount } from '../format.js';
import { SERIES_PARTS, type SeriesSummary, type Summary } from '../summary.js';
import { ACCENT, chart } from './chart.js';
import { dropDown, element, note, responsive, section } from './dom.js';

export function seriesSection({ series: { count, shown } }: Summary): HTMLElement | undefined {
  if (shown.length === 0) return undefined;
  const chooser = dropDown(shown.map(({ name }) => name));
  const holder = element('div');
  const show = (): void => {
    const series = shown[chooser.selectedIndex];
    holder.replaceChildren(responsive((width) => partCharts(series, width)));
  };
  chooser.addEventListener('change', show);
  show();
  return section(
    'series',
    'Decomposed series',
    count > shown.length && note(`The first ${shown.length} of ${formatCount(count)} series.`),
    element('div', { class: 'controls' }, element('label', {}, 'Series', chooser)),
    holder,
  );
}

function partCharts(series: SeriesSummary, width: number): Element[] {
  return SERIES_PARTS.map((part) => {
    const isLast = part === SERIES_PARTS.at(-1);
    const marginBottom = isLast ? 36 : 8;
    return chart(`The ${part} part of ${series.name}, over time.`, {
      width,
      height: 110 + marginBottom,
      marginTop: 26,
      marginLeft: 56,
      marginBottom,
      x: {
        type: series.isTime ? 'utc' : 'linear',
        axis: isLast ? 'bottom' : null,
        label: null,
        ticks: width / 100,
        ...(!series.isTime && { tickFormat: String }),
      },
      y: { label: part, labelArrow: 'none', grid: true, ticks: 3 },
      marks: [
        line(series.times, { x: series.times, y: series[part], stroke: ACCENT, strokeWidth: 1.2 }),
      ],
    });
  });
}
