import { isFutureWindow, AT_CUTOFF } from '@featureloom/core/internal';
import type { AggregateNode, Bound, Measure, TimeWindow } from '@featureloom/core/internal';
import { alias } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { ExpressionScope } from '../expression/scope.js';
import type { Compilation } from '../nodes/compilation.js';
import { keyValue, type MatchedKey } from '../nodes/keys.js';
import { NamedValues, type Statement } from '../statement.js';
import { Splits, type SqlSplit } from './splits.js';
import { NO_TIME, tallyKey, timedValue, type Tally } from './tally.js';

export interface EventTally extends Tally {
  readonly window: TimeWindow;
  /** The columns of the splits in which it is read. */
  readonly splitColumns: Set<Sql>;
}

/** Where a measure is found before the pivot. */
export interface EventReading {
  readonly measure: Measure;
  readonly tally: EventTally;
  readonly split: SqlSplit;
}

/** The events, cut down to keys, `_time`, `_known`, values and splits. */
export interface SqlEvents {
  readonly statement: Statement;
  readonly name: string;
  readonly keys: readonly Sql[];
  readonly hasKnownAt: boolean;
  readonly isCrowded: boolean;
  readonly tallies: readonly EventTally[];
  readonly readings: readonly EventReading[];
}

/** The instant of a bound, as a constant or a column. */
export type SqlEdges = (bound: Bound) => Sql;

export function prepareEvents(
  node: AggregateNode,
  measures: readonly Measure[],
  matched: readonly MatchedKey[],
  compilation: Compilation,
): SqlEvents {
  const { statement } = compilation;
  const input = compilation.stepOf(node.input).name;
  const scope = new ExpressionScope(statement);
  const keys = matched.map(({ right }) => statement.column(right.name));
  const time = node.time && scope.share(scope.write(node.time));
  const values = new NamedValues(statement, 'value');
  const splits = new Splits(statement, node.input.schema);
  const tallies = new Map<string, EventTally>();
  const readings = measures.map((measure): EventReading => {
    const { window } = measure;
    // Under a cutoff, no window holds an event without a time.
    const value = values.name(
      timedValue(measure, node.cutoff.kind === 'none' ? time : undefined, scope),
    );
    const other = measure.other && values.name(scope.write(measure.other));
    const operands = { aggregation: measure, value, other, time: time ? '_time' : NO_TIME };
    const key = tallyKey(operands, window);
    if (!tallies.has(key)) {
      const name = statement.newName('tally');
      const splitColumns = new Set<Sql>();
      tallies.set(key, { ...operands, name, window, splitColumns });
    }
    const split = splits.of(measure.categories);
    tallies.get(key)!.splitColumns.add(split.column);
    return { measure, tally: tallies.get(key)!, split };
  });
  const leading = [
    ...matched.map(({ right, type }, index) => alias(keyValue(right, type, scope), keys[index])),
    ...(time ? [alias(time, '_time')] : []),
    ...(node.knownAt ? [alias(scope.write(node.knownAt), '_known')] : []),
  ];
  const { columns, from } = splits.select(scope.over(input));
  const name = statement.add('events', {
    columns: [...leading, ...values.columns, ...columns],
    from,
  });
  const facts = {
    hasKnownAt: node.knownAt !== undefined,
    isCrowded: compilation.densityOf(node) === 'crowded',
  };
  return { statement, name, keys, ...facts, tallies: [...tallies.values()], readings };
}

export function splitColumnsOf(tallies: readonly EventTally[]): Sql[] {
  return [...new Set(tallies.flatMap(({ splitColumns }) => [...splitColumns]))];
}

/** The distinct bounds of some windows, with the cutoff itself first. */
export function boundsOf(tallies: readonly EventTally[]): Bound[] {
  const bounds = [AT_CUTOFF, ...tallies.flatMap(({ window }) => [window.start, window.end])];
  const finite = bounds.filter(({ kind }) => kind !== 'unbounded');
  return [...new Map(finite.map((bound) => [JSON.stringify(bound), bound])).values()];
}

/** A column for each bound, and the way to find it. */
export function nameEdges(bounds: readonly Bound[], statement: Statement): SqlEdges {
  const names = new Map(bounds.map((bound) => [JSON.stringify(bound), statement.newName('edge')]));
  return (bound) => names.get(JSON.stringify(bound))!;
}

/** What an event must meet to be in a window. */
export function windowConditions(window: TimeWindow, edges: SqlEdges, events: SqlEvents): Sql[] {
  return [
    ...(window.start.kind === 'unbounded' ? [] : [`_time >= ${edges(window.start)}`]),
    `_time < ${edges(window.end)}`,
    ...(events.hasKnownAt && !isFutureWindow(window) ? [`_known < ${edges(AT_CUTOFF)}`] : []),
  ];
}

/** What an event must meet to have a chance of being in one of the tallies' windows. */
export function reachConditions(tallies: readonly EventTally[], edges: SqlEdges): Sql[] {
  const extreme = (name: string, bounds: readonly Bound[]): Sql => {
    const instants = [...new Set(bounds.map(edges))];
    return instants.length === 1 ? instants[0] : `${name}(${instants.join(', ')})`;
  };
  const starts = tallies.map(({ window }) => window.start);
  const ends = tallies.map(({ window }) => window.end);
  const isUnbounded = starts.some(({ kind }) => kind === 'unbounded');
  return [
    ...(isUnbounded ? [] : [`_time >= ${extreme('least', starts)}`]),
    `_time < ${extreme('greatest', ends)}`,
  ];
}
