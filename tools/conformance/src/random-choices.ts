// The parts from which random plans are drawn.
import { AGGREGATES, AT_CUTOFF, horizonWindow, parseDuration } from '@featureloom/core/internal';
import { parseExpression, parseParameters, parseWindow } from '@featureloom/core/internal';
import type { AggregateName, AggregationOptions, CategoryInput } from '@featureloom/core/internal';
import type { ParameterName, TimeWindow } from '@featureloom/core/internal';
import { KINDS } from './random-tables.js';
import type { Random } from './random.js';

export const DURATIONS = ['1h', '36h', '1d', '7d', '1m', '3m', '1y'];
const WINDOWS = [...DURATIONS, 'all', 'all', 'mtd', 'qtd', 'ytd', '1m..2m', '24h..7d', '1d..25h'];
export const KEYS = [['user'], ['user'], ['shop'], ['user', 'shop'], []];
export const CONDITIONS = [
  'units > 0',
  "kind <> 'x' or flag",
  'month(at) < 11',
  'amount / units > 1',
];
const OPERANDS = {
  rows: [undefined, 'kind'],
  comparable: ['amount', 'units', 'user', 'flag', 'at', 'day', '_time'],
  number: ['amount', 'units', 'amount * units', 'flag'],
  boolean: ['flag', 'amount > 3'],
};
const CHOICES: Record<ParameterName, (string | number)[]> = {
  p: [0, 0.1, 0.75, 1],
  halfLife: ['1h', '30d'],
  n: [1, 2, 5],
  rankBy: ['amount', 'units', 'kind', 'flag', 'day', 'known'],
  weight: ['units', 'amount', 'flag'],
  with: ['units', 'amount'],
};

export function aggregation(agg: AggregateName, random: Random): AggregationOptions {
  const { takes, parameters = [] } = AGGREGATES[agg];
  const of = random.pick<string | undefined>(OPERANDS[takes]);
  return {
    agg,
    ...(of && { of: parseExpression(of) }),
    ...(random.chance(0.3) && { where: parseExpression(random.pick(CONDITIONS)) }),
    ...(takes === 'number' && random.chance(0.2) && { otherwise: parseExpression('0') }),
    ...parseParameters(
      Object.fromEntries(parameters.map((name) => [name, random.pick(CHOICES[name])])),
    ),
  };
}

export function timeWindow(random: Random): TimeWindow {
  if (random.chance(0.75)) return parseWindow(random.pick(WINDOWS)).window;
  if (random.chance(0.5)) return horizonWindow(parseDuration(random.pick(DURATIONS)));
  const start = {
    kind: 'reaching',
    months: random.integer(1, 6),
    days: random.integer(0, 1),
  } as const;
  return { start, end: random.chance(0.5) ? AT_CUTOFF : { kind: 'reaching', months: 1, days: 0 } };
}

export function categories(random: Random): CategoryInput[] {
  const kind = { column: 'kind', value: random.pick([...KINDS, 'absent', null]) };
  const flag = { column: 'flag', value: random.chance(0.5) };
  return random.pick([[], [], [kind], [flag], [kind, flag]]);
}
