import { AGGREGATES, AGGREGATE_NAMES } from '../aggregates/catalog.js';
import { checkAggregate, descriptorOf, nameOfAggregate } from '../aggregates/choose-aggregate.js';
import type { AnyAggregate } from '../aggregates/choose-aggregate.js';
import { checkOwnAggregates, type OwnAggregate } from '../aggregates/define-aggregate.js';
import { PARAMETERS, PARAMETER_NAMES, isExpressionParameter } from '../aggregates/parameters.js';
import { parameterFault, readConstant } from '../aggregates/parameters.js';
import type { AggregateParameters, ParameterName } from '../aggregates/parameters.js';
import { FeatureloomError, invalidOption, within } from '../errors.js';
import { toNode, type ExpressionInput } from '../expression/builder.js';
import { castTo, convert, typeMismatch } from '../expression/convert.js';
import { NULL, literal, type ExpressionNode, type TypedExpression } from '../expression/nodes.js';
import { resolveExpression, typedCall } from '../expression/resolve.js';
import { isNumeric, isTemporal, type ColumnType, type Schema } from '../schema.js';

/** An aggregate of the non-null values of `of`. A feature's `where` and `otherwise` are inside `of`. */
export interface TypedAggregation {
  readonly agg: AnyAggregate;
  /** An integer or a float for numeric aggregates, and the constant `true` to count rows. */
  readonly of: TypedExpression;
  /** The `weight`, `with` or `rankBy`. A row where it is null does not count. */
  readonly other?: TypedExpression;
  readonly type: ColumnType;
  /** The constant options. `halfLife` is in days. */
  readonly constants?: { readonly [Name in ParameterName]?: number };
}

export interface AggregationOptions extends ParsedParameters {
  readonly agg: AnyAggregate;
  readonly of?: ExpressionNode;
  readonly where?: ExpressionNode;
  readonly otherwise?: ExpressionNode;
}

export type ParsedParameters = {
  readonly [Name in ParameterName]?: ExpressionNode | string | number;
};

/** Takes the parameters from a feature's options, and parses those that are expressions. */
export function parseParameters(
  options: AggregateParameters,
  parse: (input: ExpressionInput | number) => ExpressionNode = toNode,
): ParsedParameters {
  const given = PARAMETER_NAMES.filter((name) => options[name] !== undefined);
  const valueOf = (name: ParameterName): unknown =>
    isExpressionParameter(name)
      ? within({ path: [name] }, () => parse(options[name]!))
      : options[name];
  return Object.fromEntries(given.map((name) => [name, valueOf(name)]));
}

/** The expressions that an aggregation reads from each row. */
export function argumentsOf({ of, other }: TypedAggregation): TypedExpression[] {
  return other ? [of, other] : [of];
}

/** The value of each row that counts, and null for the others. */
export function countedValue({ of, other }: TypedAggregation): TypedExpression {
  return other ? typedCall('case', [typedCall('is_null', [other]), NULL, of]) : of;
}

export function resolveAggregation(options: AggregationOptions, schema: Schema): TypedAggregation {
  const agg = within({ path: ['agg'] }, () => checkAggregate(options.agg));
  const value = within({ path: ['of'] }, () => resolveValue(options, schema));
  const filtered = applyFilter(value, options, schema);
  const parameters = resolveParameters(options, schema);
  const { result } = descriptorOf(agg);
  if (result !== 'list') {
    return { agg, of: filtered, type: result === 'same' ? filtered.type : result, ...parameters };
  }
  // No two engines or formats agree on a list of times, so that holds their ISO text.
  const isText = isTemporal(filtered.type) || filtered.type === 'unknown';
  const of = isText ? castTo(filtered, 'string') : filtered;
  return { agg, of, type: of.type === 'string' ? 'list' : 'other', ...parameters };
}

function resolveValue({ agg, of }: AggregationOptions, schema: Schema): TypedExpression {
  const { takes, countsRows } = descriptorOf(agg);
  const user = nameOfAggregate(agg);
  if (!of) {
    if (takes === 'rows' || countsRows) return literal(takes === 'rows' || 1);
    throw new FeatureloomError('INVALID_OPTION', `${user} has nothing to aggregate`, {
      fix: 'Name a column or an expression with "of".',
    });
  }
  const value = resolveExpression(of, schema);
  const declared = typeof agg === 'string' ? undefined : (agg as OwnAggregate).takes;
  // A cast would round floats without a word.
  if (declared === 'integer' && value.type === 'float') throw typeMismatch(user, declared, value);
  if (declared) return convert(value, declared, user);
  return takes === 'rows' ? value : asArgument(value, takes, user);
}

function asArgument(
  value: TypedExpression,
  kind: 'comparable' | 'number' | 'boolean',
  user: string,
): TypedExpression {
  if (kind === 'number' && value.type === 'boolean') return castTo(value, 'integer');
  return convert(value, kind === 'comparable' ? 'same' : kind, user);
}

function applyFilter(
  value: TypedExpression,
  options: AggregationOptions,
  schema: Schema,
): TypedExpression {
  const { where, otherwise } = options;
  const filtered = within({ path: ['where'] }, () => {
    if (!where) return value;
    const condition = convert(resolveExpression(where, schema), 'boolean', '"where"');
    return typedCall('case', [condition, value, NULL]);
  });
  return within({ path: ['otherwise'] }, () => {
    const fallback = resolveExpression(otherwise ?? NULL, schema);
    if (fallback.kind === 'literal' && fallback.value === null) return filtered;
    // Where only presence counts, any fallback makes every row present.
    const countsRows = descriptorOf(options.agg).takes === 'rows' && fallback.kind === 'literal';
    if (countsRows) return literal(true);
    const isFlagAsNumber = (flag: TypedExpression, other: TypedExpression): boolean =>
      flag.type === 'boolean' && isNumeric(other.type);
    if (isFlagAsNumber(fallback, filtered)) {
      return typedCall('coalesce', [filtered, castTo(fallback, 'integer')]);
    }
    const isZeroOrOne = fallback.kind === 'literal' && [0, 1].includes(fallback.value as number);
    const matching = isFlagAsNumber(filtered, fallback) && isZeroOrOne;
    return typedCall('coalesce', [filtered, matching ? castTo(fallback, 'boolean') : fallback]);
  });
}

function resolveParameters(
  options: AggregationOptions,
  schema: Schema,
): Pick<TypedAggregation, 'other' | 'constants'> {
  const { parameters = [] } = descriptorOf(options.agg);
  const user = nameOfAggregate(options.agg);
  const stray = PARAMETER_NAMES.find(
    (name) => options[name] !== undefined && !parameters.includes(name),
  );
  if (stray) {
    const fix = `Remove it, or use ${aggregatesWith(stray).join(' or ')}.`;
    throw invalidOption(stray, `"${stray}" has no meaning for ${user}`, fix);
  }
  const constants: Record<string, number> = {};
  let other: TypedExpression | undefined;
  for (const name of parameters) {
    within({ path: [name] }, () => {
      const [value, { kind }] = [options[name], PARAMETERS[name]];
      if (kind !== 'comparable' && kind !== 'number')
        constants[name] = readConstant(name, value, user);
      else if (typeof value !== 'object') throw parameterFault(name, value, user);
      else other = asArgument(resolveExpression(value, schema), kind, `"${name}"`);
    });
  }
  return { ...(other && { other }), ...(Object.keys(constants).length > 0 && { constants }) };
}

export function aggregatesWith(parameter: ParameterName): string[] {
  return AGGREGATE_NAMES.filter((name) => AGGREGATES[name].parameters?.includes(parameter));
}

/** Features and SQL tell aggregates apart by their names. */
export function checkDistinctAggregates(aggregations: Iterable<TypedAggregation>): void {
  checkOwnAggregates([...aggregations].flatMap(({ agg }) => (typeof agg === 'string' ? [] : agg)));
}
