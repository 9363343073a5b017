import { OPERATOR_SYMBOLS } from './functions.js';
import type { ExpressionNode, LiteralNode, TypedExpression } from './nodes.js';
import { RESERVED_WORDS } from './token-stream.js';

export type AnyNode = ExpressionNode | TypedExpression;

/** Writes an expression as text that parses back to the same meaning. */
export function printExpression(node: AnyNode): string {
  if (node.kind === 'column') return printName(node.name);
  if (node.kind === 'literal') return printLiteral(node);
  if (node.kind === 'cast') return `cast(${printExpression(node.value)} as ${node.type})`;
  const args: readonly AnyNode[] = node.args;
  const symbol = OPERATOR_SYMBOLS[node.name];
  if (symbol) return args.map(printOperand).join(` ${symbol} `);
  switch (node.name) {
    case 'not':
      return `not ${printOperand(args[0])}`;
    case 'is_null':
      return `${printOperand(args[0])} is null`;
    case 'in':
      return `${printOperand(args[0])} in (${args.slice(1).map(printExpression).join(', ')})`;
    case 'case':
      return printCase(args.map(printExpression));
    default:
      return `${node.name}(${args.map(printExpression).join(', ')})`;
  }
}

function printOperand(node: AnyNode): string {
  const isOperator =
    node.kind === 'call' &&
    (node.name in OPERATOR_SYMBOLS || ['not', 'is_null', 'in'].includes(node.name));
  return isOperator ? `(${printExpression(node)})` : printExpression(node);
}

function printCase(parts: readonly string[]): string {
  let text = 'case';
  for (let index = 0; index + 1 < parts.length; index += 2) {
    text += ` when ${parts[index]} then ${parts[index + 1]}`;
  }
  return parts.at(-1) === 'null' ? `${text} end` : `${text} else ${parts.at(-1)} end`;
}

function printName(name: string): string {
  const isPlain = /^[A-Za-z_]\w*$/.test(name) && !RESERVED_WORDS.has(name.toLowerCase());
  return isPlain ? name : `"${name.replaceAll('"', '""')}"`;
}

function printLiteral({ type, value }: LiteralNode): string {
  if (typeof value !== 'string' || type === 'integer') return String(value);
  if (type === 'float') return value.replace('Infinity', '1e999');
  const text = `'${value.replaceAll("'", "''")}'`;
  return type === 'string' ? text : `${type} ${text}`;
}
