import { FeatureloomError, checkChoice } from '../errors.js';
import { SCALAR_TYPES, type ScalarType } from '../schema.js';
import type { FunctionName } from './functions.js';
import { namedCall } from './named-call.js';
import { NULL, between, call, cast, column, literal } from './nodes.js';
import type { Constant, ExpressionNode } from './nodes.js';
import { parseExpression } from './parser.js';
import { printExpression } from './print.js';

/** What the compiler knows of an expression's values. `never` stands for "not known": it fits anywhere. */
export type ValueKind = 'number' | 'string' | 'boolean' | 'time';

interface KindConstants {
  number: number | bigint;
  string: string;
  boolean: boolean;
  time: Date | string;
}

/** An expression or a constant of one kind. A string is text here, never a column's name. */
export type Operand<Kind extends ValueKind = ValueKind> = [Kind] extends [never]
  ? Expression<ValueKind> | Constant
  : Expression<Kind> | KindConstants[Kind] | null;

/** The kind of a column type. */
export type KindOfType<Type extends ScalarType> = Type extends 'integer' | 'float'
  ? 'number'
  : Type extends 'date' | 'timestamp'
    ? 'time'
    : Extract<Type, ValueKind>;

/** The kind of a JavaScript value. */
export type KindOfValue<Cell> = Cell extends number | bigint
  ? 'number'
  : Cell extends string
    ? 'string'
    : Cell extends boolean
      ? 'boolean'
      : Cell extends Date
        ? 'time'
        : never;

/** SQL text, or a built expression. */
export type ExpressionInput<Kind extends ValueKind = ValueKind> = string | Expression<Kind>;

type Numeric = Expression<'number'>;
type Condition = Expression<'boolean'>;

/**
 * A computation over one row. Nulls follow SQL: most operations on null give null.
 *
 * @example
 * col('price').times(col('quantity')).gt(100); // the same as sql('price * quantity > 100')
 */
export class Expression<out Kind extends ValueKind = ValueKind> {
  /** For the compiler alone; it has no value. */
  declare readonly valueKind?: Kind;
  /** @internal */
  readonly node: ExpressionNode;

  /** @internal Use `col`, `lit`, `sql`, `when` or `fn` to make one. */
  constructor(node: ExpressionNode) {
    this.node = node;
  }

  plus(this: Numeric, other: Operand<'number'>): Numeric {
    return apply('add', this, other);
  }
  minus(this: Numeric, other: Operand<'number'>): Numeric {
    return apply('subtract', this, other);
  }
  times(this: Numeric, other: Operand<'number'>): Numeric {
    return apply('multiply', this, other);
  }
  /** Float division. Dividing by zero gives null. */
  dividedBy(this: Numeric, other: Operand<'number'>): Numeric {
    return apply('divide', this, other);
  }

  eq<Own extends ValueKind>(this: Expression<Own>, other: Operand<NoInfer<Own>>): Condition {
    return apply('equal', this, other);
  }
  ne<Own extends ValueKind>(this: Expression<Own>, other: Operand<NoInfer<Own>>): Condition {
    return apply('not_equal', this, other);
  }
  lt<Own extends ValueKind>(this: Expression<Own>, other: Operand<NoInfer<Own>>): Condition {
    return apply('less', this, other);
  }
  lte<Own extends ValueKind>(this: Expression<Own>, other: Operand<NoInfer<Own>>): Condition {
    return apply('less_or_equal', this, other);
  }
  gt<Own extends ValueKind>(this: Expression<Own>, other: Operand<NoInfer<Own>>): Condition {
    return apply('greater', this, other);
  }
  gte<Own extends ValueKind>(this: Expression<Own>, other: Operand<NoInfer<Own>>): Condition {
    return apply('greater_or_equal', this, other);
  }
  /** Both ends are included. */
  between<Own extends ValueKind>(
    this: Expression<Own>,
    low: Operand<NoInfer<Own>>,
    high: Operand<NoInfer<Own>>,
  ): Condition {
    return new Expression(between(this.node, operandNode(low), operandNode(high)));
  }
  isIn<Own extends ValueKind>(
    this: Expression<Own>,
    values: readonly Operand<NoInfer<Own>>[],
  ): Condition {
    if (values.length === 0) return lit(false);
    return new Expression({
      kind: 'call',
      name: 'in',
      args: [this.node, ...values.map(operandNode)],
    });
  }
  /** `%` matches any text and `_` one character. Letter case counts. */
  like(this: Expression<'string'>, pattern: string): Condition {
    return apply('like', this, pattern);
  }
  isNull(): Condition {
    return apply('is_null', this);
  }
  isNotNull(): Condition {
    return this.isNull().not();
  }

  and(this: Condition, other: Operand<'boolean'>): Condition {
    return apply('and', this, other);
  }
  or(this: Condition, other: Operand<'boolean'>): Condition {
    return apply('or', this, other);
  }
  not(this: Condition): Condition {
    return apply('not', this);
  }

  /** This value, or `fallback` where it is null. */
  coalesce<Own extends ValueKind>(
    this: Expression<Own>,
    fallback: Operand<NoInfer<Own>>,
  ): Expression<Own> {
    return apply('coalesce', this, fallback);
  }
  /** A value that does not convert gives null. */
  cast<Type extends ScalarType>(type: Type): Expression<KindOfType<Type>> {
    return new Expression(cast(this.node, checkChoice('type', type, SCALAR_TYPES)));
  }

  /** The expression as SQL text, which `sql` reads back. */
  toString(): string {
    return printExpression(this.node);
  }
}

function operandNode(operand: unknown): ExpressionNode {
  return isExpression(operand) ? operand.node : literal(operand as Constant);
}

/** By shape, so that an expression from another copy of this package is still one. */
function isExpression(value: unknown): value is Expression {
  return typeof value === 'object' && value !== null && 'node' in value;
}

function apply(name: FunctionName, ...operands: unknown[]): Expression<never> {
  return new Expression(call(name, ...operands.map(operandNode)));
}

/** A column, by its name as it stands. */
export function col(name: string): Expression<never> {
  return new Expression(column(name));
}

/** A constant. NaN is null. */
export function lit<Cell extends Constant>(value: Cell): Expression<KindOfValue<Cell>> {
  return new Expression(literal(value));
}

/**
 * Parses an expression in our subset of SQL.
 *
 * @example
 * sql(`"Unit price" > 0 and country in ('FR', 'DE')`);
 */
export function sql(source: string): Expression<never> {
  return new Expression(parseExpression(source));
}

/** `value` where the condition is true, and `otherwise` (or null) where it is false or null. */
export function when(condition: Condition, value: Operand, otherwise?: Operand): Expression<never> {
  const fallback = otherwise === undefined ? NULL : operandNode(otherwise);
  return new Expression(call('case', condition.node, operandNode(value), fallback));
}

/**
 * Calls a function by its SQL name.
 *
 * @example
 * fn('concat', col('ticket'), '-', col('store'));
 */
export function fn(name: string, ...args: Operand[]): Expression<never> {
  return new Expression(namedCall(name, args.map(operandNode)));
}

/** Coerces what users pass as an expression. A bare number or boolean is a constant. */
export function toNode(input: ExpressionInput | number | boolean): ExpressionNode {
  if (typeof input === 'string') return parseExpression(input);
  if (typeof input === 'number' || typeof input === 'boolean') return literal(input);
  if (isExpression(input)) return input.node;
  throw new FeatureloomError('INVALID_EXPRESSION', `Expected an expression, not ${typeof input}`, {
    fix: 'Give SQL text, or build one with col(…).',
  });
}
