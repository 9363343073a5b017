import type { FunctionName, TypedCall } from '@featureloom/core/internal';

/** A SQL expression that is safe as an operand: an atom, a call, or in parentheses. */
export type Sql = string;

/**
 * Writes a function on compiled arguments, any of which it may repeat. Inside a query a timestamp is
 * a BIGINT of microseconds since 1970 in UTC, an integer a BIGINT, a float a DOUBLE that is never
 * NaN, and a date a DATE. So no session time zone can reach a result.
 */
export type FunctionWriter = (args: readonly Sql[], context: FunctionContext) => Sql;

export interface FunctionContext {
  readonly call: TypedCall;
  readonly dialect: Dialect;
  readonly timeZone: string;
  /** Names a long expression, so that repeating it costs little. */
  readonly share: (value: Sql) => Sql;
}

/** What differs between the databases. The rest is written once, in SQL that all of them run. */
export interface Dialect {
  readonly name: string;
  readonly identifier: (name: string) => Sql;
  /** A constant that holds exactly this text, whatever its characters. */
  readonly text: (value: string) => Sql;
  /** Names for `CAST`. A vector is a struct of `size`, `indices` and `values`. */
  readonly types: { readonly string: string; readonly list: string; readonly vector: string };
  /** Stops the query with a message. It must fit as a branch of any `CASE`. */
  readonly fail: (message: Sql) => Sql;
  /** Numbers the rows of a table in their stored order. Gaps are allowed. */
  readonly rowOrder: Sql;
  /** Whether a `RANGE` frame's offsets may differ from row to row. If not, a join does the work. */
  readonly hasVariableFrames: boolean;
  /** Past this many columns, a pivot with an aggregate for each is slow to plan and to run. */
  readonly mostPivotAggregates: number;
  /** With one cutoff, up to so many aggregates are quicker straight from the events than through cells. */
  readonly mostDirectTallies: number;
  /** Integer division, toward zero. */
  readonly quotient: (dividend: Sql, divisor: Sql) => Sql;
  /** The shortest digits that read back as this finite DOUBLE, in any notation. */
  readonly floatDigits: (value: Sql) => Sql;
  readonly time: TimeSyntax;
  readonly regex: RegexSyntax;
  readonly list: ListSyntax;
  readonly struct: (fields: Readonly<Record<string, Sql>>) => Sql;
  readonly aggregates: AggregateSyntax;
  /** Functions for which the shared SQL is missing or would be wrong. */
  readonly functions: Partial<Record<FunctionName, FunctionWriter>>;
  /** Whether a call is beyond the database, although the dialect has a writer for its function. */
  readonly lacks?: (call: TypedCall) => boolean;
}

export interface TimeSyntax {
  /** Whether dates and timestamps can be `infinity`. In microseconds, that is `FARTHEST_INSTANT`. */
  readonly hasInfinity: boolean;
  /** From the database's type for instants to microseconds, and back. */
  readonly microsOf: (timestamp: Sql) => Sql;
  readonly timestampOf: (micros: Sql) => Sql;
  /** Microseconds of a column that may hold instants or wall times, which only the database knows. */
  readonly microsOfEither: (column: Sql, toInstant: (wallTime: Sql) => Sql) => Sql;
  /** From a DATE to days since 1970 as a BIGINT, and back. */
  readonly daysOf: (date: Sql) => Sql;
  readonly dateOf: (days: Sql) => Sql;
  /** A DATE plus a BIGINT of months, clamped to the month's end. */
  readonly addMonths: (date: Sql, months: Sql) => Sql;
  /** Microseconds to microseconds. The zone is a text constant, and never UTC. */
  readonly toWallTime: (instant: Sql, zone: Sql) => Sql;
  /** A wall time in a gap moves forward by the gap; one that occurs twice is the earlier. */
  readonly toInstant: (wallTime: Sql, zone: Sql) => Sql;
}

/** Patterns are text constants that mean the same in Java and in RE2. */
export interface RegexSyntax {
  /** Whether the pattern is found anywhere in the text. */
  readonly search: (text: Sql, pattern: Sql) => Sql;
  /** A group of the first match, or empty text. */
  readonly extract: (text: Sql, pattern: Sql, group: number) => Sql;
  /** Removes every match. */
  readonly remove: (text: Sql, pattern: Sql) => Sql;
}

export interface ListSyntax {
  readonly of: (items: readonly Sql[]) => Sql;
  /** The BIGINT values from one to another that is not less, both included. */
  readonly range: (first: Sql, last: Sql) => Sql;
  /** In a select list: one row for each item, nulls included. */
  readonly unnest: (list: Sql) => Sql;
  readonly map: (list: Sql, variable: string, body: Sql) => Sql;
  /** The sum of a list of DOUBLE values. It may be 0 or null for an empty list. */
  readonly sum: (list: Sql) => Sql;
  /** The least and the greatest item; null for an empty list. Structs compare field by field. */
  readonly min: (list: Sql) => Sql;
  readonly max: (list: Sql) => Sql;
  readonly sort: (list: Sql) => Sql;
  readonly reverse: (list: Sql) => Sql;
  /** Counts from 1, or from −1 at the end. Null beyond the list. */
  readonly at: (list: Sql, position: Sql) => Sql;
  readonly take: (list: Sql, count: number) => Sql;
  /** An item for each two neighbours. It may repeat `list`. */
  readonly steps: (list: Sql, body: (earlier: Sql, later: Sql) => Sql) => Sql;
  /** Joins a list of texts, and cuts that at its commas. */
  readonly cut: (list: Sql) => Sql;
}

/** Completes an aggregate call: it adds `OVER …` for a frame, and nothing under `GROUP BY`. */
export type Over = (call: string) => Sql;

/** All of these skip nulls, and may repeat `value`. Results over no values are not looked at. */
export interface AggregateSyntax {
  /** The sum of BIGINT values, in a type or a mode that never wraps around. */
  readonly sumIntegers: (value: Sql, over: Over) => Sql;
  /** A list of the non-null values. */
  readonly collect: (value: Sql, over: Over) => Sql;
  readonly countDistinct: (value: Sql, over: Over) => Sql;
  /** Exact, with linear interpolation, of DOUBLE values. */
  readonly percentile: (value: Sql, fraction: number, over: Over) => Sql;
  /** A list with a struct for each distinct value: its count negated as `rarity`, and it as `item`. */
  readonly frequencies: (value: Sql, over: Over) => Sql;
  /** The most frequent value; of several, the smallest. */
  readonly mode: (value: Sql, over: Over) => Sql;
  /** In bits. */
  readonly entropy: (value: Sql, over: Over) => Sql;
  /** Population moments by a stable method, if built in. Otherwise they come from `collect`. */
  readonly skewness?: (value: Sql, over: Over) => Sql;
  readonly kurtosis?: (value: Sql, over: Over) => Sql;
}
