// Aggregates with a cutoff for each row. No cutoff is joined to its key's whole history.
import {
  AT_CUTOFF,
  MICROS_PER_DAY,
  TimeZone,
  resolveBound,
  isAllHistory,
  isFutureWindow,
} from '@featureloom/core/internal';
import type { Bound, TimeWindow } from '@featureloom/core/internal';
import { alias, isPresent, joinText, sameColumns, windowText } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { boundInstant, greatestLength } from '../expression/calendar.js';
import { ExpressionScope } from '../expression/scope.js';
import { NamedValues } from '../statement.js';
import { boundsOf, nameEdges, reachConditions, splitColumnsOf } from './events.js';
import type { SqlEdges, EventTally, SqlEvents } from './events.js';
import { fromRows } from './formulas/formulas.js';
import { joinNearby } from './nearby-join.js';
import { tallyPairs } from './pairs.js';
import { tallyRanges } from './running-totals.js';
import { WHOLE, addSplitRows } from './splits.js';
import { addTallies, groupedBy, rowTotals, type Tallied } from './tally.js';

/** The distinct pairs of key and `_cutoff`, with the edges of their windows. */
interface Queries {
  readonly name: string;
  readonly edges: SqlEdges;
}

/** Sliding frames over events by their time or by when they became visible, or else a join. */
type Method = 'time' | 'visibility' | 'join';

/** The tallies for each split of each row of `pairs`, a step of distinct keys and `_cutoff`. */
export function tallyRowCutoffs(events: SqlEvents, pairs: string, inclusive: boolean): Tallied[] {
  const queries = addEdges(events, pairs, inclusive);
  return (['time', 'visibility', 'join'] as const).flatMap((method) => {
    const tallies = events.tallies.filter(({ window }) => methodFor(window, events) === method);
    if (tallies.length === 0) return [];
    if (method === 'join' && events.isCrowded) return tallyByTotals(events, tallies, queries);
    if (method === 'join') return tallyByJoin(events, tallies, queries);
    return tallyByFrames(events, tallies, queries, method);
  });
}

export function addEdges(
  { statement, tallies }: SqlEvents,
  pairs: string,
  inclusive: boolean,
): Queries {
  const bounds = boundsOf(tallies);
  const edges = nameEdges(bounds, statement);
  const scope = new ExpressionScope(statement);
  const columns = bounds.flatMap((bound) =>
    bound.kind === 'unbounded'
      ? []
      : alias(boundInstant(bound, '_cutoff', Number(inclusive), scope), edges(bound)),
  );
  const name = statement.add('queries', { columns: ['*', ...columns], from: scope.over(pairs) });
  return { name, edges };
}

function methodFor(window: TimeWindow, { hasKnownAt, statement }: SqlEvents): Method {
  if (isAllHistory(window)) return hasKnownAt ? 'visibility' : 'time';
  if (!statement.dialect.hasVariableFrames) return 'join';
  const { start, end } = window;
  if (isFutureWindow(window))
    return start.kind === 'offset' && start.by.amount === 0 ? 'time' : 'join';
  const mayPassCutoff = end.kind === 'reaching' && end.days > Math.max(0, end.months * 27);
  return hasKnownAt || mayPassCutoff ? 'join' : 'time';
}

/** Queries go among the events as rows with no values, and one sort serves all their windows. */
function tallyByFrames(
  events: SqlEvents,
  tallies: readonly EventTally[],
  queries: Queries,
  method: Method,
): Tallied {
  const { statement, keys } = events;
  const offsets = new NamedValues(statement, 'offset');
  const frames = new NamedValues(statement, 'frame');
  const kept = [...keys, '_cutoff', '_split'];
  return addTallies(statement, {
    tallies,
    write(tally, over, scope) {
      const frame = frameText(tally.window, queries.edges, offsets);
      const name = frames.name(windowText([...keys, '_split'], ['_position ASC'], frame));
      const totals = rowTotals([], (call) => over(`${call} OVER ${name}`), statement.dialect);
      return fromRows(tally, totals, scope);
    },
    compute(statistics) {
      const from = statement.add('frames', {
        columns: [...kept, ...statistics],
        from: addTimeline(events, tallies, queries, method, offsets),
        windows: frames.definitions,
      });
      return statement.add('answers', { columns: ['*'], from, where: [isPresent('_cutoff')] });
    },
    kept,
  });
}

function frameText(window: TimeWindow, edges: SqlEdges, offsets: NamedValues): string {
  const now = edges(AT_CUTOFF);
  const { start, end } = window;
  if (isFutureWindow(window)) {
    return `RANGE BETWEEN CURRENT ROW AND ${offsets.name(`greatest(${edges(end)} - 1 - ${now}, 0)`)} FOLLOWING`;
  }
  const first =
    start.kind === 'unbounded'
      ? 'UNBOUNDED'
      : offsets.name(`greatest(${now} - ${edges(start)}, 0)`);
  const last = edges(end) === now ? '1' : offsets.name(`greatest(${now} - ${edges(end)} + 1, 1)`);
  return `RANGE BETWEEN ${first} PRECEDING AND ${last} PRECEDING`;
}

/** Events and queries in one table. Offsets are 0 for events, so their own frames cost nothing. */
function addTimeline(
  events: SqlEvents,
  tallies: readonly EventTally[],
  queries: Queries,
  method: Method,
  offsets: NamedValues,
): string {
  const { statement, keys } = events;
  const splitColumns = splitColumnsOf(tallies);
  const rows = addSplitRows(events.name, splitColumns, statement);
  const values = [
    '_time',
    ...new Set(tallies.flatMap(({ value, other = value }) => [value, other])),
  ];
  const asked = forEachSplit(events, splitColumns, rows, queries);
  const ofEvents = {
    columns: [
      ...[...keys, '_split', ...values, alias('NULL', '_cutoff')],
      alias(method === 'visibility' ? 'greatest(_time, _known)' : '_time', '_position'),
      ...offsets.names.map((name) => alias('0', name)),
    ],
    from: rows,
    where: (method === 'visibility' ? ['_time', '_known'] : ['_time']).map(isPresent),
  };
  const ofQueries = {
    columns: [
      ...asked.columns,
      ...values.map((name) => alias('NULL', name)),
      ...['_cutoff', alias(queries.edges(AT_CUTOFF), '_position'), ...offsets.columns],
    ],
    from: asked.from,
  };
  return statement.add('timeline', ofEvents, ofQueries);
}

/** How to select the keys and `_split` of each query, once for each split that its key has events in. */
function forEachSplit(
  { statement, keys }: SqlEvents,
  splitColumns: readonly Sql[],
  rows: string,
  { name }: Queries,
): { columns: Sql[]; from: string } {
  const own = keys.map((key) => `${name}.${key}`);
  if (splitColumns.every((column) => column === WHOLE.column))
    return { columns: [...own, alias(WHOLE.column, '_split')], from: name };
  const found = statement.add('found', {
    distinct: true,
    columns: [...keys, '_split'],
    from: rows,
  });
  return {
    columns: [...own, '_split'],
    from: joinText(name, 'INNER', found, sameColumns(name, found, keys)),
  };
}

function tallyByTotals(events: SqlEvents, all: readonly EventTally[], queries: Queries): Tallied[] {
  const { statement, keys } = events;
  return groupedBy(all, ({ window }) => window).map((tallies) => {
    const [{ window }, splitColumns] = [tallies[0], splitColumnsOf(tallies)];
    const name = addSplitRows(events.name, splitColumns, statement);
    const { columns, from } = forEachSplit(events, splitColumns, name, queries);
    const edges = [
      alias(queries.edges(window.start), '_from'),
      alias(queries.edges(window.end), '_to'),
    ];
    const ranges = statement.add('asked', { columns: [...columns, '_cutoff', ...edges], from });
    return tallyRanges(statement, {
      ...{ keys: [...keys, '_split'], events: { name, time: '_time' }, tallies },
      ...{ ranges, identity: '_cutoff', length: usualLength(window) },
    });
  });
}

/** A length in microseconds that most of a window's ranges have, or exceed. */
function usualLength({ start, end }: TimeWindow): number {
  if (start.kind === 'periodStart') return 2 * start.months * MICROS_PER_DAY;
  const at = (bound: Bound): number => resolveBound(bound, 0, new TimeZone('UTC'), false);
  return Math.max(0, at(end) - at(start));
}

/** Each query meets the events that its longest window may hold. */
function tallyByJoin(events: SqlEvents, tallies: readonly EventTally[], queries: Queries): Tallied {
  const { statement, keys } = events;
  const { edges } = queries;
  const reach = (bounds: readonly Bound[]): number => Math.max(...bounds.map(farthest));
  const back = reach(tallies.map(({ window }) => window.start));
  const ahead = reach([AT_CUTOFF, ...boundsOf(tallies).filter(mayBeAhead)]);
  return tallyPairs(events, { tallies, edges, identity: [...keys, '_cutoff'] }, (rows) => {
    const { from, ownKeys } = joinNearby(statement, {
      queries: { name: queries.name, time: '_cutoff' },
      rows: { name: rows, time: '_time' },
      ...{ keys, back, ahead, conditions: reachConditions(tallies, edges) },
    });
    return { from, groupBy: [...ownKeys, '_cutoff'] };
  });
}

function mayBeAhead(bound: Bound): boolean {
  return bound.kind === 'reaching'
    ? bound.days > 0
    : bound.kind === 'offset' && bound.by.amount > 0;
}

/** A length in microseconds that a window and its distance from the cutoff never exceed. */
export function lengthOf({ start, end }: TimeWindow): number {
  return Math.max(farthest(start), farthest(end));
}

/** A distance in microseconds from the cutoff that a bound never exceeds. */
function farthest(bound: Bound): number {
  if (bound.kind === 'unbounded') return Infinity;
  if (bound.kind === 'offset') return greatestLength(bound.by) + 1;
  const days = 2 + (bound.kind === 'reaching' ? Math.abs(bound.days) : 0);
  return greatestLength({ amount: bound.months, unit: 'month' }) + days * MICROS_PER_DAY;
}
