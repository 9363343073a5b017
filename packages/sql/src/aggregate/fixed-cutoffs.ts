// Aggregates whose cutoffs are the same for all keys: a few snapshots, or none.
import { resolveBound, type Bound } from '@featureloom/core/internal';
import { alias, isPresent, joinText, when } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { instantConstant, wholeNumber } from '../expression/literal.js';
import { NamedValues } from '../statement.js';
import {
  boundsOf,
  nameEdges,
  reachConditions,
  splitColumnsOf,
  windowConditions,
} from './events.js';
import type { SqlEdges, EventTally, SqlEvents } from './events.js';
import { fromRows, mergingFormula } from './formulas/formulas.js';
import { WHOLE, addSplitRows } from './splits.js';
import { addTallies, mergedTotals, rowTotals, type Tallied } from './tally.js';

/** How rows meet the cutoffs. */
interface Timing {
  /** The columns that tell result rows apart. */
  readonly identity: readonly Sql[];
  conditions(tally: EventTally): Sql[];
  /** Adds the step that groups a table's rows by identity and split. */
  group(table: string, tallies: readonly EventTally[], statistics: readonly string[]): string;
}

/** A snapshot's cutoff, and the day that it starts. */
export interface FixedCutoff {
  readonly instant: number;
  readonly day: number;
}

/** The tallies for each key and split, and where there are several cutoffs, for each `_next_day`. */
export function tallyFixedCutoffs(
  events: SqlEvents,
  cutoffs: readonly FixedCutoff[],
): { parts: Tallied[]; identity: readonly Sql[] } {
  const timing = timingOf(events, cutoffs);
  const { tallies, statement } = events;
  if (cutoffs.length <= 1 && tallies.length <= statement.dialect.mostDirectTallies)
    return { parts: [tallyRows(events, tallies, timing)], identity: timing.identity };
  const merging = tallies.filter(({ aggregation }) => mergingFormula(aggregation));
  const others = tallies.filter(({ aggregation }) => !mergingFormula(aggregation));
  const parts = [tallyCells(events, merging, cutoffs, timing)];
  if (others.length > 0) parts.push(tallyRows(events, others, timing));
  return { parts, identity: timing.identity };
}

function timingOf(events: SqlEvents, cutoffs: readonly FixedCutoff[]): Timing {
  const { statement } = events;
  const instantOf = (bound: Bound, { instant, day }: FixedCutoff): Sql =>
    instantConstant(resolveBound(bound, instant, statement.zone, false, day));
  const bounds = boundsOf(events.tallies);
  const isSeveral = cutoffs.length > 1;
  const edges: SqlEdges = isSeveral
    ? nameEdges(bounds, statement)
    : (bound) => instantOf(bound, cutoffs[0]);
  const rows = cutoffs.map((cutoff) => [
    wholeNumber(cutoff.day),
    instantConstant(cutoff.instant),
    ...bounds.map((bound) => instantOf(bound, cutoff)),
  ]);
  const list =
    isSeveral &&
    statement.addValues('cutoffs', ['_next_day', '_cutoff', ...bounds.map(edges)], rows);
  const identity = isSeveral ? [...events.keys, '_next_day'] : events.keys;
  return {
    identity,
    conditions: ({ window }) => (cutoffs.length > 0 ? windowConditions(window, edges, events) : []),
    group(table, tallies, statistics) {
      const split = addSplitRows(table, splitColumnsOf(tallies), statement);
      const reach = cutoffs.length > 0 ? reachConditions(tallies, edges) : [];
      const groupBy = [...identity, '_split'];
      const source = list
        ? { from: joinText(split, 'INNER', list, reach) }
        : { from: split, where: reach };
      return statement.add('windows', { columns: [...groupBy, ...statistics], ...source, groupBy });
    },
  };
}

/**
 * Each event is added to one cell: its key, its categories, and the stretch of time between two
 * neighbouring edges of windows. A cell then stands in for its events, at the stretch's start.
 */
function tallyCells(
  events: SqlEvents,
  tallies: readonly EventTally[],
  cutoffs: readonly FixedCutoff[],
  timing: Timing,
): Tallied {
  const { statement } = events;
  const { dialect, zone } = statement;
  const ofCell = new NamedValues(statement);
  const instants = boundsOf(tallies).flatMap((bound) =>
    cutoffs.map(({ instant, day }) => resolveBound(bound, instant, zone, false, day)),
  );
  const ends = cutoffs.map(({ instant }) => instant);
  const stretches = [
    ...(cutoffs.length > 0 ? [{ name: '_time', value: roundToEdges('_time', instants) }] : []),
    ...(events.hasKnownAt ? [{ name: '_known', value: roundToEdges('_known', ends) }] : []),
  ];
  const addCells = (): string => {
    const splits = splitColumnsOf(tallies).filter((column) => column !== WHOLE.column);
    const columns = ['*', ...stretches.map(({ name, value }) => alias(value, `${name}_cell`))];
    const where = [`_time < ${instantConstant(instants.reduce((a, b) => Math.max(a, b), 0))}`];
    const from =
      cutoffs.length > 0
        ? statement.add('stretches', { columns, from: events.name, where })
        : events.name;
    const times = stretches.map(({ name }) => alias(`${name}_cell`, name));
    return statement.add('cells', {
      columns: [...events.keys, ...splits, ...times, ...ofCell.columns],
      from,
      groupBy: [...events.keys, ...splits, ...stretches.map(({ name }) => `${name}_cell`)],
    });
  };
  return addTallies(statement, {
    tallies,
    write(tally, over, scope) {
      const cells = rowTotals(timing.conditions(tally), over, dialect);
      const totals = mergedTotals(rowTotals([], ofCell.name, dialect), cells);
      return mergingFormula(tally.aggregation)!(tally, totals, scope);
    },
    compute: (statistics) => timing.group(addCells(), tallies, statistics),
    kept: [...timing.identity, '_split'],
  });
}

/** The latest edge at or before a time, by binary search, or else something before them all. */
function roundToEdges(time: Sql, instants: readonly number[]): Sql {
  const edges = [...new Set(instants)].sort((left, right) => left - right);
  const search = (from: number, to: number): Sql => {
    if (to - from === 1) return from < 0 ? BEFORE_ALL_TIME : `${BigInt(edges[from])}`;
    const middle = Math.floor((from + to) / 2);
    return when(
      `${time} < ${instantConstant(edges[middle])}`,
      search(from, middle),
      search(middle, to),
    );
  };
  return when(isPresent(time), search(-1, edges.length));
}

const BEFORE_ALL_TIME = '-9000000000000000000';

/** Aggregates that cannot be merged look at each event once for each window. */
function tallyRows(events: SqlEvents, tallies: readonly EventTally[], timing: Timing): Tallied {
  const { statement } = events;
  return addTallies(statement, {
    tallies,
    write: (tally, over, scope) =>
      fromRows(tally, rowTotals(timing.conditions(tally), over, statement.dialect), scope),
    compute: (statistics) => timing.group(events.name, tallies, statistics),
    kept: [...timing.identity, '_split'],
  });
}
