import type { Aggregate, Expression, ScalarType, Schema, ValueKind } from '@featureloom/core';
import {
  PARAMETER_NAMES,
  SCALAR_TYPES,
  checkChoice,
  col,
  findField,
  isExpressionParameter,
} from '@featureloom/core/internal';
import type { AggregatesTaking, KindOfType, KindOfValue } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { toRelation } from '@featureloom/engine/internal';
import { Feature, type FeatureOptions } from './feature.js';

type ColumnKinds = Record<string, ValueKind>;

type Counting = AggregatesTaking<'rows'> | 'decayedSum';
type OfAnyKind = AggregatesTaking<'rows' | 'comparable'> | Aggregate;

/** A column of one of these kinds, or an expression. */
type Source<Columns, Kind extends ValueKind> =
  | { [Name in keyof Columns & string]: Columns[Name] extends Kind ? Name : never }[keyof Columns &
      string]
  | Expression<Kind>
  | ('number' extends Kind ? number : never);

type Aggregating<Agg, Of> =
  { readonly agg: Agg; readonly of: Of } | { readonly aggFunc: Agg; readonly baseCol: Of };

type Conditions = Expression<'boolean'> | readonly Expression<'boolean'>[];

/** `FeatureOptions` that the compiler checks. A string in `of` is a column's name as it stands. */
export type TypedFeatureOptions<Columns> = Omit<
  FeatureOptions,
  'agg' | 'aggFunc' | 'of' | 'baseCol' | 'where' | 'filter' | 'expr' | 'rankBy' | 'weight' | 'with'
> & {
  readonly where?: Conditions;
  readonly filter?: Conditions;
  readonly rankBy?: Source<Columns, ValueKind>;
  readonly weight?: Source<Columns, 'number' | 'boolean'>;
  readonly with?: Source<Columns, 'number' | 'boolean'>;
} & (
    | Aggregating<AggregatesTaking<'number'>, Source<Columns, 'number' | 'boolean'>>
    | Aggregating<AggregatesTaking<'boolean'>, Source<Columns, 'boolean'>>
    | Aggregating<OfAnyKind, Source<Columns, ValueKind>>
    | { readonly agg: Counting; readonly of?: undefined }
    | { readonly aggFunc: Counting; readonly baseCol?: undefined }
    | Required<Pick<FeatureOptions, 'expr'>>
  );

export interface TypedBuilders<Columns extends ColumnKinds> {
  readonly col: <Name extends keyof Columns & string>(name: Name) => Expression<Columns[Name]>;
  readonly feature: (options: TypedFeatureOptions<Columns>) => Feature;
}

/** Arrow's dates and timestamps hold numbers, and differ from them by having a unit. */
type KindOfArrowType<Type> = Type extends { unit: unknown }
  ? 'time'
  : Type extends { scale: number }
    ? 'number'
    : KindOfValue<Type extends { TValue: infer Cell } ? Cell : never>;

/**
 * `col` and `feature` for one table's columns, so that a misspelt column or a sum over text does not
 * compile. Give the column types, a typed Arrow table, or the type of a row.
 *
 * @example
 * const { col, feature } = forSchema({ amount: 'float', city: 'string' });
 * feature({ name: 'spend', agg: 'sum', of: 'amount', where: col('city').eq('Lyon') });
 */
export function forSchema<const Types extends Record<string, ScalarType>>(
  types: Types,
): TypedBuilders<{ [Name in keyof Types & string]: KindOfType<Types[Name]> }>;
export function forSchema<Types>(table: {
  readonly TType: { readonly dataTypes: Types };
}): TypedBuilders<{ [Name in keyof Types & string]: KindOfArrowType<Types[Name]> }>;
export function forSchema<Row extends object>(): TypedBuilders<{
  [Name in keyof Row & string]: KindOfValue<Row[Name]>;
}>;
export function forSchema(source?: object): unknown {
  const schema = source && readSchema(source);
  const column = (name: string): Expression<never> =>
    col(schema ? findField(schema, name).name : name);
  const feature = (options: FeatureOptions): Feature => {
    const sources = ['of', 'baseCol', ...PARAMETER_NAMES.filter(isExpressionParameter)] as const;
    const named = sources.filter((option) => typeof options[option] === 'string');
    const columns = named.map((option) => [option, column(options[option] as string)] as const);
    return new Feature({ ...options, ...Object.fromEntries(columns) });
  };
  return { col: column, feature };
}

function readSchema(source: object): Schema {
  const entries = Object.entries(source);
  const isTypeList = entries.every(([, type]) => typeof type === 'string');
  if (!isTypeList) return toRelation(source as TableInput).schema;
  return entries.map(([name, type]) => ({ name, type: checkChoice('type', type, SCALAR_TYPES) }));
}
