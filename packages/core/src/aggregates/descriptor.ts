import type { ScalarType } from '../schema.js';
import type { ParameterName } from './parameters.js';

/** `rows` takes anything and works without `of`. `comparable` takes any scalar. */
export type Takes = 'rows' | 'comparable' | 'number' | 'boolean';

/**
 * All that there is to know of an aggregate. Checks, schemas, words and the manual follow from it,
 * and its plain form computes it wherever there is no fast kernel.
 * @internal
 */
export interface AggregateDescriptor {
  readonly takes: Takes;
  /** Without `of`, each row counts as 1. */
  readonly countsRows?: boolean;
  /** Its other options, all of which are required. */
  readonly parameters?: readonly ParameterName[];
  /** `same` is the type of `of`, and `list` a list of its values. */
  readonly result: ScalarType | 'same' | 'list';
  /** Whether the result is one of the values. */
  readonly picks?: boolean;
  /** Otherwise it is null over no values. */
  readonly isZeroOverNothing?: boolean;
  /**
   * With any of these, values come by (time, value), or in a window by (its order, value).
   * - `anyOrder` makes do without an order.
   * - `order` needs the time or a window's order, and skips events without a time if it goes by that.
   * - `time` reads the times, and skips events without one.
   * - `age` also needs a cutoff to count from.
   */
  readonly needs?: 'anyOrder' | 'order' | 'time' | 'age';
  /** In a descending window time runs backwards, so that gaps and ages stay positive. Not with this. */
  readonly keepsTimeForward?: boolean;
  /** For `explain`, where what is aggregated follows. */
  readonly words: string;
  /** For the manual. */
  readonly meaning: string;
  readonly plain: (settings: AggregateSettings) => PlainForm;
}

/** The constant options. Those that an aggregate does not take are NaN. */
export interface AggregateSettings {
  readonly p: number;
  readonly n: number;
  /** In microseconds. */
  readonly halfLife: number;
  /** For users' own code: the value that a number stands for. */
  readonly decode?: (value: number) => unknown;
}

/**
 * Plain forms see numbers only: times are microseconds, booleans 0 and 1, and text is a code that
 * sorts as it does. No value is null. A result that is NaN is null.
 */
export type PlainForm = MergingForm | WholeForm;

/** `merge` and `finish` get only states that have a value, and must not change them. `add` may. */
export interface MergingForm<State = unknown> {
  start(): State;
  /** `other` is the row's `weight`, `with` or `rankBy`. */
  add(state: State, value: number, time: number, other: number): State;
  merge(earlier: State, later: State): State;
  /** Ages count from `now`. */
  finish(state: State, now: number): unknown;
  /** Takes the place of `isZeroOverNothing`. */
  overNothing?(): unknown;
}

/** For an aggregate that no small state can merge. It gets at least one value. */
export interface WholeForm {
  fromValues(values: Float64Array, times: Float64Array): unknown;
}

/** A state that several aggregates finish in their own ways. */
export type SharedState<State> = Omit<MergingForm<State>, 'finish'>;

/** A state that grows in place. Either method works on one of no values too. */
export interface Growing {
  add(value: number, time: number, other: number): this;
  absorb(later: this): this;
}

/** Such states are classes, because V8 can be ten times slower at changing floats in a literal. */
export function growing<State extends Growing>(start: () => State): SharedState<State> {
  return {
    start,
    add: (state, value, time, other) => state.add(value, time, other),
    merge: (earlier, later) => start().absorb(earlier).absorb(later),
  };
}

export function finishing<State>(
  summary: SharedState<State>,
  finish: MergingForm<State>['finish'],
): MergingForm<State> {
  return { ...summary, finish };
}

/**
 * Keeps what an aggregate takes in its type, for the checks at compile time.
 * @internal
 */
export type Taking<Kind extends Takes> = AggregateDescriptor & { readonly takes: Kind };

export function aggregate<const Kind extends Takes>(descriptor: Taking<Kind>): Taking<Kind> {
  return descriptor;
}
