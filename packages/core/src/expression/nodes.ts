import { FeatureloomError, quote } from '../errors.js';
import { singleOf } from '../precision.js';
import type { ColumnType, ScalarType, Value } from '../schema.js';
import type { FunctionName } from './functions.js';

export interface ColumnNode {
  readonly kind: 'column';
  readonly name: string;
}

export interface LiteralNode {
  readonly kind: 'literal';
  readonly type: ColumnType;
  readonly value: Value;
}

/** Operators are calls too. `case` takes condition and value pairs, then the value for `else`. */
export interface CallNode {
  readonly kind: 'call';
  readonly name: FunctionName;
  readonly args: readonly ExpressionNode[];
}

export interface CastNode {
  readonly kind: 'cast';
  readonly type: ScalarType;
  readonly value: ExpressionNode;
}

/** An expression as written, by the builder or the parser. */
export type ExpressionNode = ColumnNode | LiteralNode | CallNode | CastNode;

export interface TypedColumn extends ColumnNode {
  readonly type: ColumnType;
}

export interface TypedCall {
  readonly kind: 'call';
  readonly name: FunctionName;
  readonly args: readonly TypedExpression[];
  readonly type: ColumnType;
}

export interface TypedCast {
  readonly kind: 'cast';
  readonly type: ColumnType;
  readonly value: TypedExpression;
}

/** An expression checked against a schema: every node has a type, and every conversion is explicit. */
export type TypedExpression = TypedColumn | LiteralNode | TypedCall | TypedCast;

export type Constant = string | number | bigint | boolean | Date | null;

export const NULL: LiteralNode = { kind: 'literal', type: 'unknown', value: null };

export function column(name: string): ColumnNode {
  return { kind: 'column', name };
}

export function call(name: FunctionName, ...args: ExpressionNode[]): CallNode {
  return { kind: 'call', name, args };
}

export function cast(value: ExpressionNode, type: ScalarType): CastNode {
  return { kind: 'cast', type, value };
}

export function between(
  value: ExpressionNode,
  low: ExpressionNode,
  high: ExpressionNode,
): CallNode {
  return call('and', call('greater_or_equal', value, low), call('less_or_equal', value, high));
}

/** Joins conditions with `and`, as a balanced tree so that a long list stays shallow. */
export function allOf(conditions: readonly ExpressionNode[]): ExpressionNode {
  if (conditions.length <= 1) return conditions[0] ?? literal(true);
  const middle = Math.ceil(conditions.length / 2);
  return call('and', allOf(conditions.slice(0, middle)), allOf(conditions.slice(middle)));
}

/** The node of a JavaScript value. A whole number is an integer. */
export function literal(value: Constant | undefined): LiteralNode {
  if (value === null || value === undefined || Number.isNaN(value.valueOf())) return NULL;
  if (value instanceof Date) return typedLiteral('timestamp', value.toISOString());
  switch (typeof value) {
    case 'string':
      return typedLiteral('string', value);
    case 'boolean':
      return typedLiteral('boolean', value);
    case 'bigint':
      return integerLiteral(value);
    case 'number':
      return Number.isSafeInteger(value)
        ? typedLiteral('integer', value || 0)
        : floatLiteral(value);
  }
  throw new FeatureloomError('INVALID_EXPRESSION', `${quote(value)} is not a constant`, {
    fix: 'Give a number, text, a boolean, a Date or null.',
  });
}

export function typedLiteral(type: ColumnType, value: Value): LiteralNode {
  return { kind: 'literal', type, value };
}

export function floatLiteral(value: number): LiteralNode {
  if (Number.isNaN(value)) return typedLiteral('float', null);
  return typedLiteral('float', Number.isFinite(value) ? value || 0 : String(value));
}

function integerLiteral(value: bigint): LiteralNode {
  if (BigInt.asIntN(64, value) !== value) return floatLiteral(Number(value));
  const isSafe = Number.isSafeInteger(Number(value));
  return typedLiteral('integer', isSafe ? Number(value) : String(value));
}

/** A node's children. Every walk over expressions goes through here. */
export function childrenOf<Node extends ExpressionNode | TypedExpression>(
  node: Node,
): readonly Node[] {
  if (node.kind === 'call') return node.args as readonly Node[];
  return node.kind === 'cast' ? [node.value as Node] : [];
}

/** The names of the columns that an expression reads, in order of first use. */
export function columnsOf(
  node: ExpressionNode | TypedExpression,
  found: Set<string> = new Set(),
): Set<string> {
  if (node.kind === 'column') found.add(node.name);
  for (const child of childrenOf(node)) columnsOf(child, found);
  return found;
}

export function replaceColumns(
  node: ExpressionNode,
  replace: (name: string) => ExpressionNode,
): ExpressionNode {
  if (node.kind === 'column') return replace(node.name);
  if (node.kind === 'literal') return node;
  const children = childrenOf<ExpressionNode>(node).map((child) => replaceColumns(child, replace));
  return node.kind === 'cast' ? { ...node, value: children[0] } : { ...node, args: children };
}

/** `singleOf` a node, if it is a float constant. */
export function singleOfNode(node: TypedExpression): number | undefined {
  return node.kind === 'literal' && node.type === 'float' ? singleOf(node.value) : undefined;
}
