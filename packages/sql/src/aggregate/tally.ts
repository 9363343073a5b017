import {
  countedValue,
  isTimed,
  nameOfAggregate,
  type TypedAggregation,
} from '@featureloom/core/internal';
import { alias, isPresent, onlyWhere } from '../clauses.js';
import type { Dialect, Over, Sql } from '../dialect.js';
import { asInteger } from '../expression/literal.js';
import { ExpressionScope } from '../expression/scope.js';
import { NamedValues, type Statement } from '../statement.js';
import type { Operands, RowTotals, Totals } from './formulas/operands.js';

/** One aggregate over one window, which any number of output columns may read. */
export interface Tally extends Operands {
  readonly name: string;
}

/** A step with a column for each of some tallies. */
export interface Tallied {
  readonly name: string;
  readonly tallies: readonly string[];
}

/** The values of an aggregation, less those that it must skip for having no time. */
export function timedValue(
  aggregation: TypedAggregation,
  time: Sql | undefined,
  scope: ExpressionScope,
): Sql {
  const needsTime = time !== undefined && isTimed(aggregation.agg);
  return onlyWhere(needsTime ? [isPresent(time)] : [], scope.write(countedValue(aggregation)));
}

/** The time of rows that have none. */
export const NO_TIME = asInteger('NULL');

/** Equal for tallies that compute the same in one window. */
export function tallyKey(
  { aggregation, value, other }: Omit<Operands, 'time'>,
  window: unknown,
): string {
  return JSON.stringify([
    nameOfAggregate(aggregation.agg),
    aggregation.constants,
    value,
    other,
    window,
  ]);
}

/** Statistics of the rows where all conditions hold. */
export function rowTotals(conditions: readonly Sql[], over: Over, dialect: Dialect): RowTotals {
  const mask = (value: Sql): Sql => onlyWhere(conditions, value);
  const call = (name: string) => (value: Sql) => over(`${name}(${mask(value)})`);
  return {
    mask,
    over,
    count: call('count'),
    sum: call('sum'),
    min: call('min'),
    max: call('max'),
    sumIntegers: (value) => dialect.aggregates.sumIntegers(mask(value), over),
  };
}

/** Statistics that are first taken of each cell, and then merged. */
export function mergedTotals(ofCell: Totals, ofCells: Totals): Totals {
  return {
    count: (value) => asInteger(ofCells.sum(ofCell.count(value))),
    sum: (value) => ofCells.sum(ofCell.sum(value)),
    sumIntegers: (value) => ofCells.sumIntegers(ofCell.sumIntegers(value)),
    min: (value) => ofCells.min(ofCell.min(value)),
    max: (value) => ofCells.max(ofCell.max(value)),
  };
}

export interface Tallying<Item extends Tally> {
  readonly tallies: readonly Item[];
  /** A tally's formula. `over` gives a name to each statistic that it asks for. */
  readonly write: (tally: Item, over: Over, scope: ExpressionScope) => Sql;
  /** Adds the steps that compute those statistics, and gives the last one's name. */
  readonly compute: (statistics: readonly string[]) => string;
  /** Columns of that step to keep. */
  readonly kept: readonly string[];
}

/** Computes each distinct statistic once, and then the tallies from them. */
export function addTallies<Item extends Tally>(
  statement: Statement,
  { tallies, write, compute, kept }: Tallying<Item>,
): Tallied {
  const statistics = new NamedValues(statement);
  const scope = new ExpressionScope(statement);
  const columns = tallies.map((tally) => alias(write(tally, statistics.name, scope), tally.name));
  const from = scope.over(compute(statistics.columns));
  const name = statement.add('tallies', { columns: [...kept, ...columns], from });
  return { name, tallies: tallies.map((tally) => tally.name) };
}

/** Tallies that have the same window or frame. */
export function groupedBy<Item extends Tally>(
  tallies: readonly Item[],
  windowOf: (tally: Item) => unknown,
): Item[][] {
  const keyOf = (tally: Item): string => JSON.stringify(windowOf(tally));
  return [...new Set(tallies.map(keyOf))].map((key) =>
    tallies.filter((tally) => keyOf(tally) === key),
  );
}
