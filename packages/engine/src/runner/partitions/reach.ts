import {
  checkDay,
  columnsOf,
  foldName,
  inputsOf,
  nodesOf,
  parseInstant,
  resolveBound,
  timeSpan,
  type AggregateNode,
  type Cutoff,
  type Lowering,
  type PlanNode,
  type TimeZone,
} from '@featureloom/core/internal';
import type { DaySpan } from './bounds.js';

/** The days of events that one feature can see. Other work on the events has no name. */
export interface Reach extends DaySpan {
  readonly feature?: string;
  /** Whether the feature asks for a stretch of time, rather than for whatever the table holds. */
  readonly hasCutoff: boolean;
  /** The aggregate, where its cutoff is what bounds the days. */
  readonly aggregate?: AggregateNode;
}

const EVERY_DAY: DaySpan = { first: -Infinity, last: Infinity };

export function spanOf(reaches: readonly DaySpan[]): DaySpan {
  if (reaches.length === 0) return EVERY_DAY;
  return reaches.reduce((span, { first, last }) => ({
    first: Math.min(span.first, first),
    last: Math.max(span.last, last),
  }));
}

/**
 * How far, by the column `time`, each user of a table's rows looks. Only an aggregate over that
 * column, with a cutoff, is known to stop anywhere. `parsed` names the column that aggregates take
 * their time from, where the plan parses it into another.
 */
export function* reachOf(
  root: PlanNode,
  events: PlanNode,
  time: string | undefined,
  zone: TimeZone,
  parsed?: string,
): Lowering<Reach[]> {
  const rowWise = new Set([events]);
  const reaches: Reach[] = [];
  for (const node of nodesOf(root)) {
    const readsEvents = inputsOf(node).map((input) => rowWise.has(input));
    if (!readsEvents.includes(true)) continue;
    const isMainInput = readsEvents.lastIndexOf(true) === 0;
    if (isMainInput && keepsRowsApart(node, time)) rowWise.add(node);
    else if (isMainInput && node.kind === 'aggregate') {
      const sources = parsed === undefined ? node.time && [...columnsOf(node.time)] : [parsed];
      const isTimed = sources?.every((name) => isNamed(name, time)) ?? false;
      reaches.push(...(yield* reachOfMeasures(node, isTimed, zone)));
    } else reaches.push({ ...EVERY_DAY, hasCutoff: false });
  }
  if (rowWise.has(root)) reaches.push({ ...EVERY_DAY, hasCutoff: false });
  return reaches;
}

/** Whether each row out comes from one row in, whatever other rows there are, and keeps its time. */
function keepsRowsApart(node: PlanNode, time: string | undefined): boolean {
  switch (node.kind) {
    case 'filter':
    case 'sort':
      return true;
    case 'derive':
      return !node.columns.some(({ name }) => isNamed(name, time));
    case 'select':
      return node.columns.every(({ source, name }) => source === name || !isNamed(name, time));
    case 'join':
      return node.how !== 'right' && node.how !== 'full';
    default:
      return false;
  }
}

function isNamed(name: string, wanted: string | undefined): boolean {
  return wanted !== undefined && foldName(name) === foldName(wanted);
}

function* reachOfMeasures(
  node: AggregateNode,
  isTimed: boolean,
  zone: TimeZone,
): Lowering<Reach[]> {
  const { cutoff, measures } = node;
  const cutoffs = isTimed ? yield* cutoffRange(cutoff, zone) : undefined;
  if (!cutoffs) {
    return measures.map(({ name, window }) => ({
      ...EVERY_DAY,
      feature: name,
      hasCutoff: ['snapshots', 'table'].includes(cutoff.kind) && window.start.kind === 'unbounded',
    }));
  }
  const dayOf = (instant: number): number =>
    instant === -Infinity ? instant : zone.dayOf(instant);
  // A snapshot's windows end at midnight, so the day that starts there is not needed.
  const margin = cutoff.kind === 'snapshots' ? 1 : 0;
  return measures.map(({ name, window }) => {
    const start = resolveBound(window.start, cutoffs.earliest, zone, false, cutoffs.firstDay);
    // Any event before the cutoff gives its key a row, even where the window ends earlier.
    const end = Math.max(resolveBound(window.end, cutoffs.latest, zone, false), cutoffs.latest);
    const days = { first: dayOf(start), last: dayOf(end - margin) };
    return { ...days, feature: name, hasCutoff: true, aggregate: node };
  });
}

function* cutoffRange(
  cutoff: Cutoff,
  zone: TimeZone,
): Lowering<{ earliest: number; latest: number; firstDay?: number } | undefined> {
  if (cutoff.kind === 'none' || cutoff.kind === 'periods') return undefined;
  if (cutoff.kind === 'snapshots') {
    const { first, last } = spanOf(
      cutoff.days.map(checkDay).map((day) => ({ first: day, last: day })),
    );
    const firstDay = first + 1;
    return { earliest: zone.startOfDay(firstDay), latest: zone.startOfDay(last + 1), firstDay };
  }
  const span = yield* timeSpan(cutoff.table, cutoff.time);
  if (span.earliest === null || span.latest === null) return undefined;
  const [earliest, latest] = [span.earliest, span.latest].map((text) => parseInstant(text, zone));
  if (Number.isNaN(earliest + latest)) return undefined;
  // Months clamp, so a later cutoff's window can start earlier in the day, but never on an earlier day.
  return { earliest: zone.startOfDay(zone.dayOf(earliest)), latest };
}
