import { table } from 'arquero';
import { describe, expect, it } from 'vitest';
import { decompose } from '@featureloom/timeseries';
import { summarize } from '../src/analysis/summarize.js';
import { report } from '../src/index.js';
import { customers, range, seededRandom } from './example.js';

const first = (columns, options = {}) => summarize(table(columns), options).columns[0];
const sum = (values) => values.reduce((total, value) => total + value, 0);

describe('distributions', () => {
  it('give small whole numbers a bin each, and count nulls apart', () => {
    expect(first({ x: [0, 0, 1, 3, null] })).toMatchObject({
      nullShare: 0.2,
      facts: { Min: '0', Mean: '1', Max: '3' },
      histogram: { start: -0.5, step: 1, counts: [2, 1, 0, 1], outside: 0 },
    });
  });

  it('leave long tails and infinities out of the bins, and say so', () => {
    const { histogram, facts } = first({
      x: [...range(998).map((row) => row / 7), 1e12, Infinity],
    });
    expect(Math.min(...histogram.counts)).toBeGreaterThan(30);
    expect(sum(histogram.counts) + histogram.outside).toBe(1000);
    expect(facts).toMatchObject({ Max: '1000000000000', Infinite: '1' });
  });

  it.each([
    [[2.5, 2.5]],
    [[1e300, 1e300]],
    [[-1e308, 1e308]],
    [[2n ** 60n, 2n ** 60n + 1n]],
    [[0, 5e-324]],
  ])('count every value of case %#', (x) => {
    const { histogram } = JSON.parse(JSON.stringify(first({ x })));
    expect(sum(histogram.counts)).toBe(2);
    expect([histogram.start, histogram.step]).not.toContain(null);
  });

  it('list text by frequency, and show times in the zone', () => {
    expect(first({ x: ['b', 'a', 'a', null] }).histogram).toMatchObject({
      values: ['a', 'b'],
      counts: [2, 1],
    });
    const { facts } = first(
      { x: [new Date('2024-07-01T02:30Z')] },
      { timeZone: 'America/New_York' },
    );
    expect(facts.Min).toBe('2024-06-30 22:30:00');
  });

  it('cope with no rows, no values and nested values', () => {
    expect(first({ x: [] }).nullShare).toBeUndefined();
    expect(first({ x: [null, null] }).nullShare).toBe(1);
    expect(first({ x: [['a'], null] }).nullShare).toBe(0.5);
  });
});

describe('strength', () => {
  const strength = (x, y) => first({ x, y }, { label: 'y' }).strength;

  it("is Spearman's correlation without its sign", () => {
    // SciPy's spearmanr gives −0.3095.
    expect(strength([3, 1, 4, 1.5, 9, 2, 6, 5], [2, 7, 1, 8, 2.8, 1.8, 3, 4])).toBe(0.3095);
  });

  it.each([[[0, 0, 0, 1, 1, null]], [['no', 'no', 'no', 'yes', 'yes', null]]])(
    'is 2 AUC − 1 against %j',
    (y) => {
      // Of the six pairs, four are in order and one is tied: the AUC is 0.75.
      expect(strength([1, 2, 3, 2, 4, 0], y)).toBe(0.5);
    },
  );

  it('flags leaks by value, by null and by text, and nothing else', () => {
    const random = seededRandom(5);
    const y = range(400).map((row) => Number(row % 20 === 0));
    const columns = {
      value: y.map((label) => (label ? 0 : random() ** -3)),
      missing: y.map((label) => (label ? null : random())),
      status: y.map((label) => (label ? 'closed' : `open ${Math.floor(random() * 3)}`)),
      id: y.map((_, row) => `id ${row}`),
      noise: y.map(random),
      y,
    };
    const found = summarize(table(columns), { label: 'y' }).columns;
    expect(found.filter(({ leaks }) => leaks).map(({ name }) => name)).toEqual([
      'value',
      'missing',
      'status',
    ]);
    expect(found[3].strength).toBe(0);
  });

  it('flags nothing on a handful of rows', () => {
    expect(first({ x: [1, 2, 3, 4], y: [0, 0, 1, 1] }, { label: 'y' }).leaks).toBeUndefined();
  });

  it('scores neither keys nor other labels', () => {
    const { columns } = summarize(customers(), {
      keys: 'customer',
      labels: ['churned', 'next_spend'],
    });
    const scored = columns.filter((column) => column.strength !== undefined);
    expect(scored.map(({ name }) => name)).toEqual(['spend', 'price', 'city']);
  });

  it('warns of a label that does not vary', () => {
    const warnings = [];
    const column = first(
      { x: [1, 2], y: [1, 1] },
      { label: 'y', onWarning: ({ code }) => warnings.push(code) },
    );
    expect([column.strength, warnings]).toEqual([undefined, ['CONSTANT_LABEL']]);
  });
});

describe('drift', () => {
  it.each([
    [0, 1],
    [0, null],
    ['a', 'b'],
  ])('is the stability index less chance, between %j and %j', (usual, other) => {
    const x = range(200).map((row) => ((row < 100 ? row < 20 : row < 150) ? other : usual));
    const { drift } = first(
      { x, at: range(200).map((row) => (row < 100 ? 1 : 2)) },
      { snapshot: 'at' },
    );
    const index = 0.3 * Math.log(0.5 / 0.2) - 0.3 * Math.log(0.5 / 0.8);
    expect(drift).toEqual([0, expect.closeTo(index - 2 / 100, 3)]);
  });

  it('goes by a column named snapshot, and finds the one feature that moved', () => {
    const { columns, snapshots } = summarize(customers(), { keys: 'customer' });
    expect(snapshots.periods).toEqual(['2024-01-28', '2024-02-28', '2024-03-28']);
    const moved = columns.filter(({ drift }) => drift?.some((index) => index > 0.05));
    expect(moved.map(({ name }) => name)).toEqual(['price']);
  });

  it('merges many snapshots into runs', () => {
    const { snapshots } = summarize(table({ at: [null, ...range(36)] }), { snapshot: 'at' });
    expect([snapshots.count, snapshots.periods.length, snapshots.periods[1]]).toEqual([
      36,
      12,
      '3 to 5',
    ]);
  });
});

describe('series', () => {
  it('are put in order, without those that were not decomposed', () => {
    const days = ['2024-01-04', '2024-01-03', '2024-01-02', '2024-01-01'];
    const input = table({
      id: ['a', 'b', 'b', 'b', 'b'],
      day: [days[0], ...days],
      x: [9, 3, 1, 3, 1],
    });
    const series = { by: 'id', time: 'day', value: 'x', prefix: 'x_' };
    const parts = decompose(input, { ...series, period: 2, onWarning: () => {} });
    expect(summarize(parts, { series }).series).toMatchObject({
      count: 1,
      shown: [
        { name: 'x, id b', times: days.toReversed().map(Date.parse), trend: [null, 2, 2, null] },
      ],
    });
  });

  it('keep their outliers when they are thinned out', () => {
    const x = range(20_000).map((row) => (row === 12_345 ? 500 : row % 7));
    const series = { time: 't', value: 'x' };
    const parts = decompose(table({ t: range(x.length), x }), { ...series, period: 7 });
    const [{ value }] = summarize(parts, { series }).series.shown;
    expect(value.length).toBeLessThanOrEqual(2000);
    expect(value).toContain(500);
  });
});

describe('the page', () => {
  it("keeps users' text out of its markup", () => {
    const text = '</script></title><!--<b>';
    const html = report(table({ [text]: [text] }), { title: text });
    expect(html).not.toContain('<b>');
    expect(html).not.toContain('<!--');
    expect(html.match(/<\/script/g)).toHaveLength(2);
  });

  it('carries the licence of its plotting library', () => {
    expect(report(table({ x: [1] }))).toMatch(/@observablehq\/plot\nCopyright/);
  });

  it.each([
    [{ label: 'churnd' }, 'Unknown column "churnd" in "label". Did you mean "churned"?'],
    [{ titel: 'x' }, 'Did you mean "title"?'],
    [{ series: { time: 'snapshot', value: 'spend' } }, 'Unknown column "trend" in "series"'],
  ])('refuses %o', (options, message) => {
    expect(() => report(customers(), options)).toThrow(message);
  });
});
