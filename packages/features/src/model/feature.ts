import type { Aggregate, AggregateParameters } from '@featureloom/core';
import {
  Expression,
  FeatureloomError,
  NULL,
  PARAMETER_NAMES,
  allOf,
  call,
  checkAggregate,
  checkChoice,
  checkFlag,
  checkOptionNames,
  invalidOption,
  literal,
  parseParameters,
  quote,
  toNode,
  within,
  type AggregateName,
  type AggregationOptions,
  type Constant,
  type ExpressionInput,
  type ExpressionNode,
} from '@featureloom/core/internal';
import type { Joiner } from './dataset.js';
import { NO_SCOPE, type Scope } from './scope.js';

/** One condition, or a list of conditions that must all hold. */
export type Filter = ExpressionInput<'boolean'> | readonly ExpressionInput<'boolean'>[];

/** Where an option has two names, the second is Feature Factory's. Give either. */
export interface FeatureOptions extends AggregateParameters {
  readonly name: string;
  /** How to aggregate. A feature without one is computed from other features. */
  readonly agg?: AggregateName | Aggregate;
  readonly aggFunc?: AggregateName | Aggregate;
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

/** A feature's options, checked and parsed. All multiples of a feature share one. */
export interface Definition {
  readonly name: string;
  /** The alias, or else the name. */
  readonly stem: string;
  readonly value?: ExpressionNode;
  /** The value's SQL text, where that is more than a column's name. */
  readonly valueSql?: string;
  readonly filters: readonly ExpressionNode[];
  readonly otherwise?: Constant | Expression;
  /** Exactly one of `aggregation` and `formula` is set. */
  readonly aggregation?: AggregationOptions;
  /** The value with its filter and negative value applied. */
  readonly formula?: ExpressionNode;
  readonly fill?: ExpressionNode;
  /** A base column without an aggregate, which may be a value of each row and not of other features. */
  readonly mayBeRowValue: boolean;
  readonly isBase: boolean;
  readonly isTemporary: boolean;
  readonly description?: string;
  /** Words to show in place of a formula that was generated, such as a trend's. */
  readonly summary?: string;
  readonly joiners: readonly Joiner[];
  readonly dependencies: readonly Feature[];
  /** Equal for definitions that compute the same from the same columns. */
  readonly signature: string;
}

/**
 * One number (or other value) per key: an aggregate of events, or an expression over other features.
 * Aggregates skip nulls. Over nothing, counts and sums are 0 and the rest are null.
 *
 * @example
 * new Feature({ name: 'spend', agg: 'sum', of: 'amount', where: 'amount > 0' });
 * new Feature({ name: 'price', expr: 'spend / units' });
 */
export class Feature {
  /** @internal */
  readonly definition: Definition;
  /** @internal */
  readonly scope: Scope = NO_SCOPE;
  /** The name of the output column. A `*` stands for categories that are yet to be found. */
  readonly outputAlias: string;

  constructor(options: FeatureOptions) {
    this.definition = define(options);
    this.outputAlias = this.definition.stem;
  }

  /** The name that it was defined with, whatever it has been multiplied by. */
  get name(): string {
    return this.definition.name;
  }
  get baseCol(): Expression<never> | undefined {
    return this.definition.value && new Expression(this.definition.value);
  }
  get filter(): Expression<'boolean'>[] {
    return this.definition.filters.map((node) => new Expression(node));
  }
  get negativeValue(): Constant | Expression {
    return this.definition.otherwise ?? null;
  }
  /** The aggregate, if it is a built-in one. */
  get aggFunc(): AggregateName | undefined {
    const agg = this.definition.aggregation?.agg;
    return typeof agg === 'string' ? agg : undefined;
  }
  get aggAlias(): string {
    return this.definition.stem;
  }
  get joiners(): readonly Joiner[] {
    return this.definition.joiners;
  }
  get kind(): 'multipliable' | 'base' {
    return this.definition.isBase ? 'base' : 'multipliable';
  }
  get isTemporary(): boolean {
    return this.definition.isTemporary;
  }
  get description(): string | undefined {
    return this.definition.description;
  }
}

const SYNONYMS = {
  agg: 'aggFunc',
  of: 'baseCol',
  where: 'filter',
  otherwise: 'negativeValue',
  temporary: 'isTemporary',
  multiply: 'kind',
} as const;

const OPTION_NAMES = [
  ...Object.entries(SYNONYMS).flat(),
  ...['name', 'expr', ...PARAMETER_NAMES, 'fill', 'description'],
  ...['aggAlias', 'joiners', 'dependencies'],
];

function define(options: FeatureOptions): Definition {
  const name = checkName('name', options?.name);
  return within({ place: `feature ${quote(name)}` }, () => {
    checkOptions(options);
    const { aggAlias, description, fill } = options;
    const source = options.of ?? options.baseCol;
    const value = readValue(options);
    const filters = within({ path: ['where'] }, () =>
      [options.where ?? options.filter ?? []].flat().map(toNode),
    );
    const otherwise = options.otherwise ?? options.negativeValue ?? undefined;
    const computation = {
      ...readComputation(options, { value, filters, otherwise }),
      fill: fill === undefined || fill === null ? undefined : literal(fill),
    };
    return {
      name,
      stem: aggAlias === undefined ? name : checkName('aggAlias', aggAlias),
      ...{ value, filters, otherwise, description, ...computation },
      valueSql: typeof source === 'string' && value?.kind !== 'column' ? source : undefined,
      mayBeRowValue: source !== undefined && computation.formula !== undefined,
      isBase: options.multiply === false || options.kind === 'base',
      isTemporary: options.temporary ?? options.isTemporary ?? false,
      joiners: [...(isFeature(source) ? source.joiners : []), ...(options.joiners ?? [])],
      dependencies: readDependencies(options, computation.formula !== undefined),
      signature: JSON.stringify(computation),
    };
  });
}

/** Options with changes, where a change under one of an option's two names replaces both. */
export function overrideOptions(
  options: FeatureOptions,
  changes: Partial<FeatureOptions>,
): FeatureOptions {
  const replaced: string[] = Object.entries(SYNONYMS)
    .filter((pair) => pair.some((name) => name in changes))
    .flat();
  const kept = Object.entries(options).filter(([name]) => !replaced.includes(name));
  return { name: options.name, ...Object.fromEntries(kept), ...changes };
}

export function isFeature(value: unknown): value is Feature {
  return typeof value === 'object' && value !== null && 'definition' in value && 'scope' in value;
}

function checkName(option: string, name: unknown): string {
  if (typeof name === 'string' && name.trim() !== '') return name;
  throw invalidOption(option, `A feature's "${option}" is ${quote(name)}`, 'Give it some text.');
}

function checkOptions(options: FeatureOptions): void {
  checkOptionNames(options, OPTION_NAMES);
  for (const [word, synonym] of Object.entries(SYNONYMS)) {
    if (options[word as keyof typeof SYNONYMS] !== undefined && options[synonym] !== undefined) {
      throw invalidOption(synonym, `"${word}" and "${synonym}" are one option`, 'Keep one.');
    }
  }
  for (const flag of ['multiply', 'temporary', 'isTemporary'] as const) {
    checkFlag(flag, options[flag] ?? false);
  }
  if (options.kind !== undefined) checkChoice('kind', options.kind, ['multipliable', 'base']);
}

function readValue(options: FeatureOptions): ExpressionNode | undefined {
  const { expr } = options;
  const source = options.of ?? options.baseCol;
  if (expr !== undefined) {
    if ((source ?? options.agg ?? options.aggFunc) === undefined) {
      return within({ path: ['expr'] }, () => toNode(expr));
    }
    const fix =
      'Aggregate an expression with "agg" and "of", or combine features with "expr" alone.';
    throw invalidOption('expr', '"expr" is given with "agg" or "of"', fix);
  }
  if (source === undefined) return undefined;
  if (!isFeature(source)) return within({ path: ['of'] }, () => toNode(source));
  const { formula, fill } = source.definition;
  if (formula) return withFill(formula, fill);
  const fix = 'Refer to it by name in "expr", and list it in "dependencies".';
  throw invalidOption('of', `${quote(source.name)} is already an aggregate`, fix);
}

function readComputation(
  options: FeatureOptions,
  { value, filters, otherwise }: Pick<Definition, 'value' | 'filters' | 'otherwise'>,
): Pick<Definition, 'aggregation' | 'formula'> {
  const parameters = parseParameters(options);
  const written = options.agg ?? options.aggFunc;
  const where = filters.length > 0 ? allOf(filters) : undefined;
  const fallback = otherwise === undefined ? undefined : constantOrNode(otherwise);
  if (written !== undefined) {
    const agg = within({ path: ['agg'] }, () => checkAggregate(written));
    return { aggregation: { agg, of: value, where, otherwise: fallback, ...parameters } };
  }
  if (!value || Object.keys(parameters).length > 0) {
    const fix = 'Name one with "agg", or combine other features with "expr" alone.';
    throw new FeatureloomError('INVALID_OPTION', 'There is no aggregate', { fix });
  }
  return { formula: withFill(where ? call('case', where, value, NULL) : value, fallback) };
}

function constantOrNode(value: Constant | Expression): ExpressionNode {
  const isConstant = typeof value !== 'object' || value === null || value instanceof Date;
  return isConstant ? literal(value) : toNode(value);
}

export function withFill(value: ExpressionNode, fill: ExpressionNode | undefined): ExpressionNode {
  return fill ? call('coalesce', value, fill) : value;
}

function readDependencies(options: FeatureOptions, isDerived: boolean): Feature[] {
  const dependencies = [...(options.dependencies ?? [])];
  if (!dependencies.every(isFeature)) {
    throw invalidOption('dependencies', 'A dependency is not a feature', 'List Feature objects.');
  }
  if (isDerived || dependencies.length === 0) return dependencies;
  const fix = 'An aggregate reads the events. Use "expr" to combine features.';
  throw invalidOption('dependencies', 'An aggregate has "dependencies"', fix);
}
