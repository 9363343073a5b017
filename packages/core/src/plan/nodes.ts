import type { Warning } from '../errors.js';
import type { TypedExpression } from '../expression/nodes.js';
import type { Bounds, Partitioning } from '../partitioning.js';
import type { Schema, Value } from '../schema.js';
import type { Duration } from '../time/duration.js';
import type { TimeWindow } from '../time/window.js';
import type { TypedAggregation } from './aggregations.js';
import type { RANKINGS } from './positional-ops.js';
import type { SeriesKernel } from './series.js';

/**
 * Everything an engine needs besides the tables: plain data, but for the kernel of a series and users' aggregates.
 * @internal
 */
export interface Plan {
  readonly timeZone: string;
  readonly root: PlanNode;
}

/** Nodes are made by the builders beside this file, which check them. Names in them are exact. */
export type PlanNode =
  | ScanNode
  | ValuesNode
  | FilterNode
  | DeriveNode
  | SelectNode
  | SortNode
  | LimitNode
  | DistinctNode
  | UnionNode
  | JoinNode
  | AggregateNode
  | WindowNode
  | SeriesNode;

interface NodeBase {
  /** The columns that the node gives, in order. */
  readonly schema: Schema;
}

export interface ScanNode extends NodeBase {
  readonly kind: 'scan';
  readonly table: string;
  /** The plan of the call that gave this table, with those of its columns that are unchanged. */
  readonly earlier?: PlanNode;
  /** For each column of JavaScript dates, a sample of its instants. */
  readonly dateSamples?: ReadonlyMap<string, readonly number[]>;
  /** The partitions that the plan keeps, so that the others need not be read. */
  readonly partitions?: Bounds;
  /** Set where only the configured partitions of the table are loaded. */
  readonly loadedFrom?: Partitioning;
}

/** A small table held in the plan, such as fitted medians by group. */
export interface ValuesNode extends NodeBase {
  readonly kind: 'values';
  readonly rows: readonly (readonly Value[])[];
  /** For the leak warning: how a row's values depend on later rows, as a clause. */
  readonly lookAhead?: string;
}

export interface FilterNode extends NodeBase {
  readonly kind: 'filter';
  readonly input: PlanNode;
  readonly condition: TypedExpression;
  /** What messages call a filter that the user did not write as one. */
  readonly title?: string;
  /** The warning for keeping no rows, where a reader may have left them out already. */
  readonly whenEmpty?: Warning;
}

/** What a column is to the user, which the warnings go by. */
export interface ColumnRole {
  /** For a feature that is shown: the name that it was defined with, before it was multiplied. */
  readonly definedAs?: string;
  /** A label that is computed from others, or the nulls that stand for one during scoring. */
  readonly isLabel?: boolean;
}

export interface DerivedColumn extends ColumnRole {
  readonly name: string;
  readonly value: TypedExpression;
  readonly encoding?: TargetEncoding;
}

/** Marks a column that is made from other rows' labels, and so is no label itself. */
export interface TargetEncoding {
  /** The column that it stands for. */
  readonly of: string;
  /** How it is computed, as a sentence. */
  readonly definition: string;
  /** The column by which it takes only earlier rows. Without one it takes any. */
  readonly time?: string;
}

/** Adds columns, or replaces them in place. Each expression sees the input only. */
export interface DeriveNode extends NodeBase {
  readonly kind: 'derive';
  readonly input: PlanNode;
  readonly columns: readonly DerivedColumn[];
}

export interface Renaming {
  readonly source: string;
  readonly name: string;
}

/** Selects, reorders, drops and renames. */
export interface SelectNode extends NodeBase {
  readonly kind: 'select';
  readonly input: PlanNode;
  readonly columns: readonly Renaming[];
}

/** Nulls come last in either direction. */
export interface SortKey {
  readonly name: string;
  readonly descending: boolean;
}

/** Ties keep their order. */
export interface SortNode extends NodeBase {
  readonly kind: 'sort';
  readonly input: PlanNode;
  readonly orderBy: readonly SortKey[];
}

export interface LimitNode extends NodeBase {
  readonly kind: 'limit';
  readonly input: PlanNode;
  readonly count: number;
  /** Any rows will do, not only the first. */
  readonly isSample?: boolean;
}

/** Keeps the row of each key that a sort would put first or last. Those rows keep their order. */
export interface DistinctNode extends NodeBase {
  readonly kind: 'distinct';
  readonly input: PlanNode;
  readonly by: readonly string[];
  readonly orderBy: readonly SortKey[];
  readonly keep: 'first' | 'last';
  /** Set where `by` is a table's `key`, so that rows of one key are one event. */
  readonly isTableKey?: boolean;
}

/** The inputs' rows, end to end. An input has a column in the result's type, or lacks it: null. */
export interface UnionNode extends NodeBase {
  readonly kind: 'union';
  readonly inputs: readonly PlanNode[];
}

/**
 * Two key columns of one type, or an integer and a float, which match by value, or a date and a
 * timestamp, or any type and `unknown`.
 */
export interface KeyPair {
  readonly left: string;
  readonly right: string;
}

export type JoinType = 'left' | 'inner' | 'right' | 'full' | 'semi' | 'anti' | 'cross';

/**
 * Narrows a key's right rows to the latest one before the left row's moment. A key with two right
 * rows at one time, or with ranges of validity that overlap, is an error. All times are timestamps.
 */
export interface AsOf {
  readonly leftTime: TypedExpression;
  readonly rightTime: TypedExpression;
  /** Whether a right row at the moment itself matches. */
  readonly inclusive: boolean;
  /** The match must be at or after the moment minus this. */
  readonly tolerance?: Duration;
  /** The match must have this null or after the moment. Rows valid for no time are ignored. */
  readonly validTo?: TypedExpression;
}

/**
 * Left rows in order, each with its matches in order, then unmatched right rows (`right`, `full`),
 * whose keys fill the left key columns. Null keys match nothing.
 */
export interface JoinNode extends NodeBase {
  readonly kind: 'join';
  readonly left: PlanNode;
  readonly right: PlanNode;
  readonly how: Exclude<JoinType, 'cross'>;
  readonly keys: readonly KeyPair[];
  /** Without it, a repeated right key is an error (but not for `semi` and `anti`). */
  readonly many: boolean;
  readonly asOf?: AsOf;
  /** Set on a cross join, which is an inner one without keys: a larger result is refused. */
  readonly maxRows?: number;
  readonly rightColumns: readonly Renaming[];
}

/** Rows where a column has one value. The value is in the column's type; null means `is null`. */
export interface Category {
  readonly column: string;
  readonly value: Value;
}

/** One output column: an aggregation of the events in a window and in all of the categories. */
export interface Measure extends TypedAggregation, Pick<ColumnRole, 'definedAs'> {
  readonly name: string;
  readonly window: TimeWindow;
  readonly categories: readonly Category[];
}

/**
 * One row per key and period, sorted, from `from` or the key's first event to `to` or the last event
 * of all. A row sees the events of its period alone, and ages count from that period's end.
 */
export interface Periods {
  readonly kind: 'periods';
  readonly every: Duration;
  readonly from?: string;
  readonly to?: string;
  /** The column that follows the keys, with the period's start. */
  readonly column: string;
  readonly maxRows: number;
}

export type Cutoff =
  | Periods
  /** One row per key, sorted, with a null key last. Without keys, exactly one row. */
  | { readonly kind: 'none' }
  /**
   * The end of each day. One row per day and key with a visible event, sorted by key and day; without
   * keys, one row per day. `column` names the date column that follows the keys, if there is one.
   */
  | { readonly kind: 'snapshots'; readonly days: readonly string[]; readonly column?: string }
  /** The rows of a table. In `keys`, left is that table and right the events. */
  | {
      readonly kind: 'table';
      readonly table: PlanNode;
      readonly keys: readonly KeyPair[];
      readonly time: TypedExpression;
      readonly inclusive: boolean;
      /** Set where the keys and the time serve one working column, and do not name the rows. */
      readonly isIncidental?: boolean;
    };

export interface AggregateNode extends NodeBase {
  readonly kind: 'aggregate';
  readonly input: PlanNode;
  readonly by: readonly string[];
  /** A timestamp. Under a cutoff, events with a null time are never seen. */
  readonly time?: TypedExpression;
  /** A timestamp. Events are hidden unless it is before the cutoff; future windows ignore it. */
  readonly knownAt?: TypedExpression;
  readonly cutoff: Cutoff;
  readonly measures: readonly Measure[];
}

export type Frame =
  | { readonly kind: 'group' }
  /** `size` rows, or all from the group's first, that end `shift` before the current one. */
  | { readonly kind: 'rows'; readonly size?: number; readonly shift: number | Duration }
  /**
   * `(t − size, t]` with the rows tied at t, or `[t, t + size)` when descending. A `shift` of rows
   * ends it that many before the current one, and one of time moves t. A row with a null time has
   * an empty frame wherever a duration is used.
   */
  | { readonly kind: 'duration'; readonly size: Duration; readonly shift: number | Duration };

export type Ranking = (typeof RANKINGS)[number];

export type TypedWindowOperation =
  /**
   * Null with fewer than `minRows` values. Values come by (`orderBy` in its direction,
   * value) where there is an order, and ages count from the current row's time.
   */
  | {
      readonly kind: 'aggregate';
      readonly aggregation: TypedAggregation;
      readonly frame: Frame;
      readonly minRows: number;
    }
  /**
   * The value `distance` further on in the order (negative for back), or `fallback` where there is no
   * such row. Of the rows that are a duration away, it is the last one's.
   */
  | {
      readonly kind: 'offset';
      readonly of: TypedExpression;
      readonly distance: number | Duration;
      readonly fallback: TypedExpression;
    }
  | { readonly kind: 'ranking'; readonly ranking: Ranking }
  /** Counts from 1, and goes up after each pause of more than `gap`. Null for a null time. */
  | { readonly kind: 'session'; readonly gap: Duration };

/** Adds or replaces columns, and keeps the rows and their order. Null keys form a group. */
export interface WindowNode extends NodeBase {
  readonly kind: 'window';
  readonly input: PlanNode;
  readonly by: readonly string[];
  /** Nulls come last in either direction, and ties keep input order. */
  readonly orderBy: readonly string[];
  readonly descending: boolean;
  /** A timestamp, where a duration frame or a timed aggregate needs one. */
  readonly time?: TypedExpression;
  readonly columns: readonly { readonly name: string; readonly operation: TypedWindowOperation }[];
}

export interface Autocorrelation {
  readonly kind: 'autocorrelation';
  readonly lags: number;
  /** `partial` is Durbin-Levinson on the `standard` estimate. */
  readonly estimate: 'pearson' | 'standard' | 'partial';
}

export interface Decomposition {
  readonly kind: 'decomposition';
  readonly method: 'movingAverage' | 'loess';
  readonly model: 'additive' | 'multiplicative';
  readonly robust: boolean;
  /** Rows per cycle. Without it, each series' own spacing decides. */
  readonly period?: number;
}

/**
 * Works on whole series: one per key (null keys form one), ordered by time. A repeated time is an
 * error, and rows with a null time belong to no series. No series depends on another, so an engine
 * may run the node on batches of whole series.
 *
 * An autocorrelation gives one row per key, sorted, with a null key last; without keys, exactly one
 * row. A decomposition adds its columns, and keeps the rows and their order.
 */
export interface SeriesNode extends NodeBase {
  readonly kind: 'series';
  readonly input: PlanNode;
  readonly by: readonly string[];
  /** A number, a date or a timestamp. */
  readonly time: TypedExpression;
  /** A float. */
  readonly value: TypedExpression;
  readonly operation: Autocorrelation | Decomposition;
  readonly kernel: SeriesKernel;
  /** The floats that the node makes: one for each lag, or trend, seasonal and residual. */
  readonly columns: readonly { readonly name: string }[];
}
