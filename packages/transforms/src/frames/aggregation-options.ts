import {
  PARAMETER_NAMES,
  call,
  column,
  exactField,
  literal,
  parseParameters,
  toNode,
  within,
} from '@featureloom/core/internal';
import type {
  AggregationOptions,
  AnyAggregate,
  ExpressionNode,
  NamedExpression,
  Schema,
} from '@featureloom/core/internal';
import type { AggregateParameters, Constant, ExpressionInput } from '@featureloom/core';

/** What group and window features say about the values that they aggregate. */
export interface AggregateArguments extends AggregateParameters {
  /** A column or an expression. `count` without it counts rows. */
  readonly of?: ExpressionInput | number | boolean;
  /** Only rows where this is true count. */
  readonly where?: ExpressionInput<'boolean'> | boolean;
  /** Stands for a null, and for a row that fails `where`. */
  readonly otherwise?: Constant;
  /** Replaces a null result. */
  readonly fill?: Constant;
}

export const AGGREGATE_ARGUMENTS = ['of', 'where', 'otherwise', ...PARAMETER_NAMES, 'fill'];

/** Text that is exactly a column's name means that column, though `2020` is SQL for a number. */
export function valueOf(of: NonNullable<AggregateArguments['of']>, schema: Schema): ExpressionNode {
  return within({ path: ['of'] }, () => columnOrNode(of, schema));
}

function columnOrNode(
  input: NonNullable<AggregateArguments['of']>,
  schema: Schema,
): ExpressionNode {
  return typeof input === 'string' && exactField(schema, input) ? column(input) : toNode(input);
}

export function toAggregation(
  agg: AnyAggregate,
  feature: AggregateArguments,
  schema: Schema,
): AggregationOptions {
  const { of, where, otherwise } = feature;
  return {
    agg,
    ...(of !== undefined && { of: valueOf(of, schema) }),
    ...(where !== undefined && { where: within({ path: ['where'] }, () => toNode(where)) }),
    ...(otherwise !== undefined && { otherwise: literal(otherwise) }),
    ...parseParameters(feature, (input) => columnOrNode(input, schema)),
  };
}

/** The column that follows an aggregate's own, if it has a `fill`. */
export function fillOf(name: string, { fill }: AggregateArguments): NamedExpression[] {
  return fill === undefined ? [] : [{ name, value: call('coalesce', column(name), literal(fill)) }];
}
