// What a formula is written in terms of. Nothing in this folder knows of windows, groups or frames.
import { FARTHEST_INSTANT, MICROS_PER_DAY } from '@featureloom/core/internal';
import type { AggregateName, TypedAggregation } from '@featureloom/core/internal';
import { isPresent, when } from '../../clauses.js';
import type { Dialect, Over, Sql } from '../../dialect.js';
import { INFINITY, asFloat, floatConstant } from '../../expression/literal.js';
import type { ExpressionScope } from '../../expression/scope.js';

export interface Operands {
  readonly aggregation: TypedAggregation;
  /** Null for rows that do not count, which for a timed aggregate includes those with no time. */
  readonly value: Sql;
  /** The `weight`, `with` or `rankBy`. */
  readonly other?: Sql;
  /** What orders the rows, as a BIGINT. */
  readonly time: Sql;
}

/** Statistics of a set of rows that follow from those of its parts. */
export type Totals = Record<'count' | 'sum' | 'sumIntegers' | 'min' | 'max', (value: Sql) => Sql>;

/** Access to the rows themselves, for any other statistic. */
export interface RowTotals extends Totals {
  /** Makes a value null outside the set. */
  readonly mask: (value: Sql) => Sql;
  readonly over: Over;
}

export type SqlFormula<Kind> = (operands: Operands, totals: Kind, scope: ExpressionScope) => Sql;

export type SqlFormulas<Kind> = Readonly<Partial<Record<AggregateName, SqlFormula<Kind>>>>;

export const DAY = floatConstant(MICROS_PER_DAY);

/** Something of each row that counts, and null for the others. */
export function ofCounted({ value }: Operands, part: Sql): Sql {
  return when(isPresent(value), part);
}

export function timeOf(operands: Operands): Sql {
  return ofCounted(operands, operands.time);
}

export function floatOf({ aggregation, value }: Operands): Sql {
  return aggregation.of.type === 'float' ? value : asFloat(value);
}

export function daysBetween(start: Sql, end: Sql, dialect: Dialect): Sql {
  const days = `((${end} - ${start}) / ${DAY})`;
  if (!dialect.time.hasInfinity) return days;
  const isEndless = `${start} < ${end} AND (${start} <= -${FARTHEST_INSTANT} OR ${end} >= ${FARTHEST_INSTANT})`;
  return when(isEndless, INFINITY, days);
}

/** A list of the rows that count, each as a struct of some fields. */
export function collectRows(
  operands: Operands,
  { mask, over }: RowTotals,
  { aggregates, struct }: Dialect,
  fields: Readonly<Record<string, Sql>>,
): Sql {
  return aggregates.collect(mask(ofCounted(operands, struct(fields))), over);
}
