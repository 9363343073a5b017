import { FeatureloomError, checkChoice, checkOptionNames } from '../errors.js';
import { invalidOption, optionFault, quote, within } from '../errors.js';
import { POSITIONAL_OPS } from '../plan/positional-ops.js';
import { SCALAR_TYPES, type ScalarType } from '../schema.js';
import { AGGREGATES } from './catalog.js';

/** What stands for each type in JavaScript. A date is a `Date` at midnight UTC. */
interface ResultOfType {
  boolean: boolean;
  integer: number | bigint;
  float: number;
  string: string;
  date: Date;
  timestamp: Date;
}

export interface AggregateSqlContext {
  /** The row's time in microseconds since 1970, as a BIGINT. */
  readonly time: string;
  readonly dialect: 'duckdb' | 'spark';
}

interface AggregateBasics<Type extends ScalarType> {
  /** What a spec calls it. */
  readonly name: string;
  /** The type of the result. */
  readonly type: Type;
  /** The type that `of` must have, where integers widen to floats. Without it, any will do. */
  readonly takes?: ScalarType;
  /** For `explain`, where what is aggregated follows: `Geometric mean of`. */
  readonly words?: string;
  /** The same for DuckDB and Spark, from SQL for a row's value. Without it, rows stream through Node. */
  readonly sql?: (value: string, context: AggregateSqlContext) => string;
}

/** An aggregate whose state can be merged, which takes near-linear time in any windows. */
export interface MergingAggregate<
  State,
  Value,
  Type extends ScalarType,
> extends AggregateBasics<Type> {
  /** The state of no values. */
  readonly start: () => State;
  /** Gives the state with one more value. It may change `state` and give that. */
  readonly add: (state: State, value: Value, time: Date | null) => State;
  /** Gives the state of both, and changes neither. */
  readonly merge: (earlier: State, later: State) => State;
  readonly finish: (state: State) => ResultOfType[Type] | null | undefined;
}

/** An aggregate that needs all values at once. Each result costs as much as it has values. */
export interface WholeAggregate<Value, Type extends ScalarType> extends AggregateBasics<Type> {
  readonly fromValues: (
    values: Value[],
    times: (Date | null)[],
  ) => ResultOfType[Type] | null | undefined;
}

/** What `defineAggregate` gives. It goes wherever the name of a built-in aggregate does. */
export interface Aggregate {
  readonly kind: 'aggregate';
  readonly name: string;
  readonly type: ScalarType;
}

/** An `Aggregate` with all that it was defined with. */
export type OwnAggregate = Aggregate &
  (MergingAggregate<unknown, unknown, ScalarType> | WholeAggregate<unknown, ScalarType>);

const MERGING_FUNCTIONS = ['start', 'add', 'merge', 'finish'];
const OPTION_NAMES = ['kind', 'name', 'type', 'takes', 'words', 'sql', 'fromValues'];

/**
 * Makes an aggregate of your own. It gets the non-null values by (time, value). A spec names it once
 * it is among the run's `aggregates`, and a feature in code takes it as `agg`.
 *
 * @example
 * const geometricMean = defineAggregate({
 *   name: 'geometricMean',
 *   type: 'float',
 *   start: () => ({ logs: 0, count: 0 }),
 *   add: ({ logs, count }, value) => ({ logs: logs + Math.log(value), count: count + 1 }),
 *   merge: (earlier, later) => ({ logs: earlier.logs + later.logs, count: earlier.count + later.count }),
 *   finish: ({ logs, count }) => (count === 0 ? null : Math.exp(logs / count)),
 * });
 */
export function defineAggregate<State, Value = number, Type extends ScalarType = ScalarType>(
  definition: MergingAggregate<State, Value, Type>,
): Aggregate;
export function defineAggregate<Value = number, Type extends ScalarType = ScalarType>(
  definition: WholeAggregate<Value, Type>,
): Aggregate;
export function defineAggregate(definition: object): Aggregate {
  // It is plain data, so that one from another copy of this package serves as well.
  return Object.freeze({ ...checkOwnAggregate(definition), kind: 'aggregate' });
}

export function checkOwnAggregate(definition: unknown): Aggregate {
  const options: Record<string, unknown> = { ...(definition as object) };
  within({ place: `aggregate ${quote(checkName(options.name))}` }, () => checkDefinition(options));
  return definition as Aggregate;
}

export function isAggregate(value: unknown): value is Aggregate {
  return (value as Partial<Aggregate> | null | undefined)?.kind === 'aggregate';
}

/** Checks the aggregates that a spec may name. */
export function checkOwnAggregates(aggregates: unknown = []): Aggregate[] {
  if (!Array.isArray(aggregates)) {
    throw invalidOption('aggregates', '"aggregates" is not a list', 'Give [one, another].');
  }
  const checked = [...new Set(aggregates)].map(checkOwnAggregate);
  const names = checked.map(({ name }) => name);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated === undefined) return checked;
  throw new FeatureloomError('DUPLICATE_NAME', `Two aggregates are named ${quote(repeated)}`, {
    fix: 'Rename one.',
  });
}

function checkName(name: unknown): string {
  if (typeof name !== 'string' || name.trim() === '') {
    throw invalidOption('name', `An aggregate's "name" is ${quote(name)}`, 'Give it some text.');
  }
  if (!Object.hasOwn(AGGREGATES, name) && !POSITIONAL_OPS.includes(name)) return name;
  throw new FeatureloomError('DUPLICATE_NAME', `${quote(name)} is built in`, {
    fix: 'Give your aggregate another name.',
  });
}

function checkDefinition(options: Record<string, unknown>): void {
  checkOptionNames(options, [...OPTION_NAMES, ...MERGING_FUNCTIONS]);
  checkChoice('type', options.type, SCALAR_TYPES);
  if (options.takes !== undefined) checkChoice('type', options.takes, SCALAR_TYPES);
  if (typeof (options.words ?? '') !== 'string') {
    throw optionFault('words', options.words, 'Give text, such as "Geometric mean of".');
  }
  if (options.sql !== undefined && typeof options.sql !== 'function') {
    throw optionFault('sql', options.sql, 'Give a function, as in (value) => `sum(${value})`.');
  }
  const wanted = 'fromValues' in options ? ['fromValues'] : MERGING_FUNCTIONS;
  const fix = 'Give the functions start, add, merge and finish, or fromValues alone.';
  for (const name of [...MERGING_FUNCTIONS, 'fromValues']) {
    if (typeof options[name] === (wanted.includes(name) ? 'function' : 'undefined')) continue;
    const fault = wanted.includes(name) ? 'is not a function' : 'is given with "fromValues"';
    throw invalidOption(name, `"${name}" ${fault}`, fix);
  }
}
