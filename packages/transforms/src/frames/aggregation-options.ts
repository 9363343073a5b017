import { call, column, exactField, literal, toNode, within } from '@featureloom/core/internal';
import type {
  AggregationOptions,
  ExpressionNode,
  NamedExpression,
  Schema,
} from '@featureloom/core/internal';
import type { AggregateName, Constant, ExpressionInput } from '@featureloom/core';

/** What group and window features say about the values that they aggregate. */
export interface AggregateArguments {
  /** A column or an expression. `count` without it counts rows. */
  readonly of?: ExpressionInput | number | boolean;
  /** Only rows where this is true count. */
  readonly where?: ExpressionInput<'boolean'> | boolean;
  /** Stands for a null, and for a row that fails `where`. */
  readonly otherwise?: Constant;
  /** For `percentile`, from 0 to 1. */
  readonly p?: number;
  /** For `ewma`: a duration such as `7d`, or a number of days. */
  readonly halfLife?: string | number;
  /** Replaces a null result. */
  readonly fill?: Constant;
}

export const AGGREGATE_ARGUMENTS = ['of', 'where', 'otherwise', 'p', 'halfLife', 'fill'] as const;

/** Text that is exactly a column's name means that column, though `2020` is SQL for a number. */
export function valueOf(of: NonNullable<AggregateArguments['of']>, schema: Schema): ExpressionNode {
  if (typeof of === 'string' && exactField(schema, of)) return column(of);
  return within({ path: ['of'] }, () => toNode(of));
}

export function toAggregation(
  agg: AggregateName,
  feature: AggregateArguments,
  schema: Schema,
): AggregationOptions {
  const { of, where, otherwise, p, halfLife } = feature;
  return {
    agg,
    ...(of !== undefined && { of: valueOf(of, schema) }),
    ...(where !== undefined && { where: within({ path: ['where'] }, () => toNode(where)) }),
    ...(otherwise !== undefined && { otherwise: literal(otherwise) }),
    p,
    halfLife,
  };
}

/** The column that follows an aggregate's own, if it has a `fill`. */
export function fillOf(name: string, { fill }: AggregateArguments): NamedExpression[] {
  return fill === undefined ? [] : [{ name, value: call('coalesce', column(name), literal(fill)) }];
}
