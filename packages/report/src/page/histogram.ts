import { barX, rectY, ruleY, text, type Markish } from '@observablehq/plot';
import { formatCount, formatNumber, formatWallTime } from '../format.js';
import type { Histogram, RangeHistogram, ValueHistogram } from '../summary.js';
import { ACCENT, chart, fitText } from './chart.js';

export function smallHistogram(histogram: Histogram): Element {
  const { counts } = histogram;
  return chart(describe(histogram), {
    width: 132,
    height: 34,
    margin: 1,
    x: { axis: null, domain: [0, counts.length] },
    y: { axis: null },
    marks: bars(counts, (bin) => bin),
  });
}

export function largeHistogram(histogram: Histogram, width: number): Element {
  return histogram.kind === 'range' ? rangeChart(histogram, width) : valueChart(histogram, width);
}

function rangeChart(histogram: RangeHistogram, width: number): Element {
  const { counts, start, step, isTime } = histogram;
  return chart(describe(histogram), {
    width,
    height: 220,
    marginLeft: 56,
    marginTop: 28,
    x: { type: isTime ? 'utc' : 'linear', label: null, ticks: width / 100 },
    y: { label: 'Rows', grid: true },
    marks: bars(counts, (bin) => start + bin * step),
  });
}

function bars(counts: readonly number[], edge: (bin: number) => number): Markish[] {
  const x1 = counts.map((_, bin) => edge(bin));
  const x2 = counts.map((_, bin) => edge(bin + 1));
  return [
    rectY(counts, { x1, x2, y: counts, fill: ACCENT, insetLeft: 0.5, insetRight: 0.5 }),
    ruleY([0], { strokeOpacity: 0.3 }),
  ];
}

function valueChart(histogram: ValueHistogram, width: number): Element {
  const { counts, values } = histogram;
  const y = counts.map((_, index) => index);
  const marginLeft = Math.round(width * 0.4);
  return chart(describe(histogram), {
    width,
    height: 24 * counts.length + 10,
    margin: 5,
    marginLeft,
    marginRight: 64,
    x: { axis: null },
    y: { label: null, tickFormat: (index: number) => fitText(values[index], marginLeft - 12) },
    marks: [
      barX(counts, { x: counts, y, fill: ACCENT }),
      text(counts, { x: counts, y, text: formatCount, textAnchor: 'start', dx: 4 }),
    ],
  });
}

function describe(histogram: Histogram): string {
  const peak = histogram.counts.indexOf(Math.max(...histogram.counts));
  if (histogram.kind === 'values')
    return `Histogram. The commonest value is ${histogram.values[peak]}.`;
  const centre = histogram.start + (peak + 0.5) * histogram.step;
  return `Histogram with its peak near ${(histogram.isTime ? formatWallTime : formatNumber)(centre)}.`;
}
