import type { Names } from '../options.js';

interface OnColumn<Op extends string> {
  readonly op: Op;
  /** A column's name, as it stands. */
  readonly of: string;
  /** The result's name. Defaults to `of`, which replaces the column. */
  readonly as?: string;
  /** `false` drops the original. */
  readonly keep?: boolean;
}

export interface BoxCoxOperation extends OnColumn<'boxCox'> {
  /** Defaults to the maximum-likelihood value. */
  readonly lambda?: number;
}

/** Numbers bins from 0. Each holds its lower edge, and the outer two are open-ended. */
export interface BinOperation extends OnColumn<'bin'> {
  /** Rising boundaries between bins: three edges make four bins. */
  readonly edges?: readonly number[];
  /** Instead of `edges`, how many bins to learn. */
  readonly bins?: number;
  /** Defaults to `width`. */
  readonly strategy?: 'width' | 'quantile';
}

/** Joins the values that are not null. */
export interface ConcatOperation extends Omit<OnColumn<'concat'>, 'of'> {
  readonly of: Names;
  /** Defaults to `_`. */
  readonly delimiter?: string;
}

export interface SplitOperation extends Omit<OnColumn<'split'>, 'as'> {
  /** One name gives a list column. A list of names gives one text column for each piece. */
  readonly as?: Names;
  /** Plain text. Defaults to `,`. */
  readonly delimiter?: string;
}

export interface TimeToIsoOperation extends OnColumn<'timeToIso'> {
  /** As in Spark, `dd/MM/yyyy HH:mm`, or as in strftime, `%d/%m/%Y %H:%M`. Defaults to ISO 8601. */
  readonly format?: string;
}

export type EpochUnit = 's' | 'ms' | 'us' | 'ns' | `${'' | 'milli' | 'micro' | 'nano'}seconds`;

export interface EpochToIsoOperation extends OnColumn<'epochToIso'> {
  /** Defaults to `s`. */
  readonly unit?: EpochUnit;
}

export interface HashingOperation extends OnColumn<'hashingTF'> {
  /** The vector's size. Defaults to 262,144, as in Spark. */
  readonly numFeatures?: number;
  /** Gives 1 for a term that is present, instead of its count. */
  readonly binary?: boolean;
}

/**
 * The smoothed mean of a label over the rows with the same value. A training row never sees its own
 * label, and scoring uses all of training.
 */
export interface TargetEncodeOperation extends OnColumn<'targetEncode'> {
  /** A column of numbers or booleans. */
  readonly label: string;
  /** How many rows the mean of all labels weighs. Defaults to 10. */
  readonly smoothing?: number;
  /** With it, a training row uses only earlier rows whose labels were known by its own time. */
  readonly time?: string;
  /** How long after its time a label is known, such as `30d`. Defaults to the label's horizon, if it has one. */
  readonly delay?: string;
  /** Without `time`, a training row uses the other folds. Defaults to 5. */
  readonly folds?: number;
}

type PlainOp =
  | ('zScore' | 'minMax' | 'robustScale' | 'exp' | 'log' | 'reciprocal')
  | ('index' | 'oneHot' | 'frequency')
  | ('upper' | 'lower' | 'trim' | 'tokenize');

/** One entry of the `transform` step. */
export type ColumnOperation =
  | { [Op in PlainOp]: OnColumn<Op> }[PlainOp]
  | BoxCoxOperation
  | BinOperation
  | TargetEncodeOperation
  | ConcatOperation
  | SplitOperation
  | TimeToIsoOperation
  | EpochToIsoOperation
  | HashingOperation;

export type OperationOf<Op extends ColumnOperation['op']> = Extract<ColumnOperation, { op: Op }>;
