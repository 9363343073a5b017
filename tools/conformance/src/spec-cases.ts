// Specs that between them use every step of a spec file, over one table of sales.
import type { Spec, StepSpec } from '@featureloom/pipeline';
import type { ColumnTable } from 'arquero';
import { INSTANTS } from './edge-values.js';
import { tableOf } from './harness.js';
import { Random } from './random.js';

const NOTES = ['Late  DELIVERY', 'refund, then re-order', "it's fine", 'Straße 5', ''];

/** Seeds differ in their shops, so scoring one with another's state meets unseen values. */
export function salesOf(seed: number): ColumnTable {
  const random = new Random(seed);
  const count = 120;
  const cells = <Cell>(make: (row: number) => Cell): (Cell | null)[] =>
    random.list(count, (row) => (random.chance(0.08) ? null : make(row)));
  const twoDigits = (most: number): string => String(random.integer(1, most)).padStart(2, '0');
  return tableOf({
    step: ['integer', random.list(count, (row) => Math.floor(row / 3))],
    client: ['string', random.list(count, (row) => ['a', 'B', '007'][row % 3])],
    shop: ['string', cells(() => random.pick(['north', 'south', "o'hare", `shop ${seed}`]))],
    at: ['timestamp', cells(() => random.pick(INSTANTS))],
    amount: ['float', cells((row) => (row % 40 === 7 ? 900 : random.integer(1, 200) / 4))],
    units: ['integer', cells(() => random.integer(-1, 6))],
    note: ['string', cells(() => random.pick(NOTES))],
    typed: ['string', cells(() => `${twoDigits(28)}/${twoDigits(12)}/2024 02:30`)],
    epoch: ['integer', cells(() => random.integer(0, 2 ** 31))],
  });
}

function specOf(...steps: StepSpec[]): Spec {
  return { timeZone: 'America/New_York', input: 'sales', steps };
}

const pointInTime = { by: ['client'], time: 'at' };
const series = { by: ['client'], time: 'step', value: 'amount' };

/** Every kind of state that a step can learn. */
export const FITTED_SPEC = specOf(
  { impute: { by: ['shop'], columns: ['amount', 'note'] } },
  { outliers: { by: ['client'], columns: ['amount'], method: 'iqr', action: 'clip' } },
  {
    transform: [
      { op: 'zScore', of: 'amount', as: 'z' },
      { op: 'boxCox', of: 'amount', as: 'shaped' },
      { op: 'bin', of: 'units', as: 'band', bins: 3, strategy: 'quantile' },
      { op: 'index', of: 'shop', as: 'shop_index' },
      { op: 'frequency', of: 'shop', as: 'shop_share' },
      { op: 'targetEncode', of: 'shop', as: 'shop_units', label: 'units' },
      { op: 'minMax', of: 'amount', as: 'unit' },
      { op: 'robustScale', of: 'units', as: 'robust' },
      { op: 'oneHot', of: 'shop' },
    ],
  },
);

/** Specs that one SQL statement can express. */
export const SQL_SPECS: Readonly<Record<string, Spec>> = {
  'found categories, formulas and labels': specOf({
    aggregate: {
      ...pointInTime,
      snapshots: ['2024-03-10', '2024-11-03'],
      features: {
        spend: { agg: 'sum', of: 'amount', where: 'units > 0', otherwise: 0 },
        units: { agg: 'sum', of: 'units' },
        price: { expr: 'spend / units' },
        typical: { agg: 'median', of: 'amount', fill: 0 },
        recency: { agg: 'daysSinceLast', multiply: false },
      },
      windows: ['1m', '3m..6m', 'ytd'],
      categories: { shop: { top: 2 } },
      labels: { next: { agg: 'count', horizon: '30d' } },
    },
  }),
  milestones: specOf({
    milestones: {
      ...{ ...pointInTime, baseDate: '2024-05-31', pivot: ['shop'], value: 'amount', label: 'mt' },
      ...{ months: [1, 3], ratios: [[1, 3, 3, 6]], wide: true },
    },
  }),
  'groups and windows': specOf(
    { group: { by: ['shop'], features: { share: { agg: 'share', of: 'units > 2' } } } },
    {
      window: {
        ...{ by: ['client'], orderBy: ['at', 'step'], size: 3 },
        features: {
          recent: { op: 'mean', of: 'amount', minRows: 2, shift: 1 },
          weekly: { op: 'max', of: 'amount', size: '7d' },
          change: { op: 'diff', of: 'units' },
          place: { op: 'rank' },
        },
      },
    },
    { filter: 'hour(at) < 23 and units / 2 <> 0.5' },
  ),
  'a daily series': specOf(
    { sessions: { ...pointInTime, gap: '1d' } },
    { distinct: { by: ['client', 'session'], orderBy: { amount: 'desc' } } },
    { filter: 'year(at) = 2024' },
    {
      resample: { ...pointInTime, every: '1d', features: { spend: { agg: 'sum', of: 'amount' } } },
    },
    {
      window: {
        by: ['client'],
        orderBy: 'at',
        features: {
          before: { op: 'lag', of: 'spend', n: '7d' },
          usual: { op: 'mean', of: 'spend', size: '28d', shift: '1d' },
        },
      },
    },
    { sort: [{ spend: 'desc' }, 'at'] },
    { limit: 200 },
  ),
  'column transforms': specOf(
    { outliers: { columns: ['amount'], method: 'zScore', action: 'drop' } },
    {
      transform: [
        ...['exp', 'log', 'reciprocal'].map((op) => ({ op, of: 'units', as: op })),
        ...['upper', 'lower', 'trim', 'tokenize'].map((op) => ({ op, of: 'note', as: op })),
        { op: 'hashingTF', of: 'tokenize', as: 'hashed', numFeatures: 16 },
        { op: 'concat', of: ['client', 'units'], as: 'joined' },
        { op: 'split', of: 'note', as: ['head', 'rest'] },
        { op: 'timeToIso', of: 'typed', format: 'dd/MM/yyyy HH:mm' },
        { op: 'epochToIso', of: 'epoch' },
        { op: 'bin', of: 'amount', bins: 4 },
      ],
    },
    {
      categorize: {
        features: [
          { name: 'note', default: 'other', levels: [{ name: 'late', match: '^late\\s' }] },
        ],
      },
    },
  ),
};

/** Specs with a step that streams through this process, or that only learns. */
export const OTHER_SPECS: Readonly<Record<string, Spec>> = {
  'series of imputed values': specOf(
    { impute: { columns: ['amount'] } },
    { decompose: { ...series, method: 'loess', period: 4, robust: true } },
    { autocorrelation: { ...series, value: 'residual', lags: 2, partial: true } },
  ),
  prune: specOf(
    { select: ['client', 'amount', 'units'] },
    { derive: { copy: 'amount', scaled: 'amount * 2 + 1', one: '1' } },
    { prune: {} },
  ),
};
