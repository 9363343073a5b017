import {
  aggregateNode,
  call,
  column,
  deriveNode,
  exactField,
  filterNode,
  isTemporal,
  limitNode,
  literal,
  namesOf,
  quote,
  selectNode,
  sortNode,
  unusedName,
  windowNode,
} from '@featureloom/core/internal';
import type { Lowering, PlanNode, Warning, WindowNode } from '@featureloom/core/internal';
import { holdsInSample } from './month-ends.js';

const MOST_STEP_LENGTHS = 100;
/** Times are regular where at least this share of the steps between them have the shortest length. */
const LEAST_REGULAR_SHARE = 1 / 3;
/** Rows that share their time are events, and no series. */
const MOST_TIED_SHARE = 0.05;
/** Months, and days across a change of clocks, differ in length by less than this factor. */
const UNEVENNESS = 1.15;

const MINUTE = 60;
const UNITS = [
  ['y', 365.25 * 86_400],
  ['m', 30.4 * 86_400],
  ['d', 86_400],
  ['h', 3600],
  ['min', MINUTE],
] as const;

/** Where days are missing from a daily series, the row 7 rows back is not that of a week before. */
export function* gappedLagWarnings(node: WindowNode): Lowering<Warning[]> {
  const lags = node.columns.flatMap(({ name, operation }) =>
    operation.kind === 'offset' && typeof operation.distance === 'number' && operation.distance
      ? { name, rows: Math.abs(operation.distance), of: operation.of }
      : [],
  );
  const [time] = node.orderBy;
  if (lags.length === 0 || !isTemporal(exactField(node.input.schema, time)!.type)) return [];
  // To lag the time itself is how gaps are measured.
  const lag = lags.find(({ of }) => !isTemporal(of.type) && of.kind !== 'literal');
  if (!lag || !(yield* isOnWholeMinutes(node.input, time))) return [];
  const steps = yield* countSteps(node);
  const shortest = Math.min(...steps.map(({ seconds }) => seconds || Infinity));
  const shareOf = (test: (seconds: number) => boolean): number =>
    steps.reduce((total, { seconds, share }) => total + (test(seconds) ? share : 0), 0);
  const tied = shareOf((seconds) => seconds === 0);
  const regular = shareOf((seconds) => seconds > 0 && seconds <= shortest * UNEVENNESS);
  const hasGap = steps.some(({ seconds }) => seconds > shortest * UNEVENNESS);
  if (!hasGap || regular < LEAST_REGULAR_SHARE || tied > MOST_TIED_SHARE) return [];
  const [amount, unit] = durationOf(shortest);
  const share = Math.ceil((1 - regular - tied) * 100);
  const message =
    `Feature ${quote(lag.name)} counts rows, but ${quote(time)} steps by ${amount}${unit} and has gaps (${share}% of its steps), ` +
    `so that row is not always ${amount * lag.rows}${unit} away. Write "n: ${amount * lag.rows}${unit}", or fill the gaps first with "resample".`;
  return [{ code: 'LAG_OVER_GAPS', message }];
}

/** This tells most events from a series. */
function isOnWholeMinutes(table: PlanNode, time: string): Lowering<boolean> {
  const seconds = call('mod', call('epoch', column(time)), literal(MINUTE));
  return holdsInSample(table, time, call('equal', seconds, literal(0)));
}

/** The commonest lengths of time from a row to the next of its group. */
function* countSteps({
  input,
  by,
  orderBy,
}: WindowNode): Lowering<{ seconds: number; share: number }[]> {
  const [name, time] = [unusedName(input.schema, 'step'), orderBy[0]];
  const operation = { kind: 'offset', of: column(time), distance: -1 } as const;
  const lagged = windowNode(input, { by, orderBy: [time], columns: [{ name, operation }] });
  const value = call('subtract', call('epoch', column(time)), call('epoch', column(name)));
  const steps = selectNode(deriveNode(lagged, [{ name, value }]), [name]);
  const counts = aggregateNode(filterNode(steps, call('not', call('is_null', column(name)))), {
    by: namesOf(steps.schema),
    measures: [{ name: `${name}s`, aggregation: { agg: 'count' } }],
  });
  const rows = yield limitNode(sortNode(counts, { [`${name}s`]: 'desc' }), MOST_STEP_LENGTHS);
  const total = rows.reduce((sum, [, count]) => sum + Number(count), 0);
  return rows.map(([seconds, count]) => ({
    seconds: Number(seconds),
    share: Number(count) / total,
  }));
}

function durationOf(seconds: number): [amount: number, unit: string] {
  const fits = ([unit, length]: (typeof UNITS)[number]): boolean => {
    const error = Math.abs(seconds - Math.round(seconds / length) * length);
    const allowed = { y: 2 * 86_400, m: 3 * 86_400, d: 3600, h: 0, min: MINUTE }[unit];
    return seconds > length / 2 && error <= allowed;
  };
  const [unit, length] = UNITS.find(fits) ?? ['s', 1];
  return [Math.round(seconds / length), unit];
}
