import type { AggregateName, Constant, Expression, ExpressionInput } from '@featureloom/core';
import type { Joiner } from './dataset.js';
import type { Feature } from './feature.js';

/** One condition, or a list of conditions that must all hold. */
export type Filter = ExpressionInput<'boolean'> | readonly ExpressionInput<'boolean'>[];

/** Where an option has two names, the second is Feature Factory's. Give either. */
export interface FeatureOptions {
  readonly name: string;
  /** How to aggregate. A feature without one is computed from other features. */
  readonly agg?: AggregateName;
  readonly aggFunc?: AggregateName;
  /** What to aggregate: SQL text, an expression, a constant, or a feature that has no aggregate. */
  readonly of?: ExpressionInput | Feature | number | boolean;
  readonly baseCol?: ExpressionInput | Feature | number | boolean;
  /** Only rows that pass are aggregated. */
  readonly where?: Filter;
  readonly filter?: Filter;
  /** What a null, or a row that fails the filter, counts as. A string is text, not SQL. */
  readonly otherwise?: Constant | Expression;
  readonly negativeValue?: Constant | Expression;
  /** An expression over other features of the same window and category. */
  readonly expr?: ExpressionInput;
  /** The fraction for `percentile`, from 0 to 1. */
  readonly p?: number;
  /** For `ewma`: a duration such as `30d`, or a number of days. */
  readonly halfLife?: string | number;
  /** Replaces a null result. */
  readonly fill?: Constant;
  /** `false` makes a base feature: all history, once, under its own name. */
  readonly multiply?: boolean;
  readonly kind?: 'multipliable' | 'base';
  /** Keeps the feature out of the result. Others can still refer to it. */
  readonly temporary?: boolean;
  readonly isTemporary?: boolean;
  readonly description?: string;
  /** Stands for `name` in the names of output columns. */
  readonly aggAlias?: string;
  /** Joins that bring in columns which this feature reads. */
  readonly joiners?: readonly Joiner[];
  /** Features that `expr` refers to. They are computed in this one's window and category, unseen. */
  readonly dependencies?: Iterable<Feature>;
}

/** An aggregate of the events in `[cutoff, cutoff + horizon)`, or an `expr` over such labels. */
export interface LabelOptions extends Omit<
  FeatureOptions,
  'name' | 'multiply' | 'kind' | 'aggAlias' | 'dependencies'
> {
  readonly horizon?: string;
}

export type Labels = Readonly<Record<string, LabelOptions>>;
