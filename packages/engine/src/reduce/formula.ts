import { childrenOf, type FunctionName, type TypedExpression } from '@featureloom/core/internal';
import { parsesText } from '../expression/evaluate.js';

/**
 * An expression that is computed block by block: in cache, on every thread, and only for rows that
 * are kept. The name of each of its columns is the position of an earlier input.
 */
export interface Formula {
  readonly expression: TypedExpression;
}

/** Functions that neither fail nor warn, whatever numbers they are given. */
const SAFE_FUNCTIONS: readonly FunctionName[] = [
  ...(['equal', 'not_equal', 'less', 'less_or_equal', 'greater', 'greater_or_equal'] as const),
  ...(['and', 'or', 'not', 'is_null', 'case', 'coalesce'] as const),
];
const SAFE_FOR_FLOATS: readonly FunctionName[] = ['add', 'subtract', 'multiply', 'divide'];

function isSafe(node: TypedExpression): boolean {
  const hasNumbers = childrenOf(node).every(({ type }) => !/string|list|vector|other/.test(type));
  if (node.kind !== 'call') return node.kind === 'cast' && node.type === 'float' && hasNumbers;
  const isFloatArithmetic = node.type === 'float' && SAFE_FOR_FLOATS.includes(node.name);
  return hasNumbers && (isFloatArithmetic || SAFE_FUNCTIONS.includes(node.name));
}

/** The parts below an expression's safe top, or nothing where it has no such top. */
export function leavesOf(node: TypedExpression): TypedExpression[] {
  const collect = (part: TypedExpression): TypedExpression[] =>
    isSafe(part) ? childrenOf(part).flatMap(collect) : [part];
  return isSafe(node) && !parsesText(node) ? collect(node) : [];
}

export function formulaOf(
  node: TypedExpression,
  inputOf: (leaf: TypedExpression) => number,
): Formula {
  const replace = (part: TypedExpression): TypedExpression => {
    if (part.kind === 'literal') return part;
    if (part.kind === 'call' && isSafe(part)) return { ...part, args: part.args.map(replace) };
    if (part.kind === 'cast' && isSafe(part)) return { ...part, value: replace(part.value) };
    return { kind: 'column', name: String(inputOf(part)), type: part.type };
  };
  return { expression: replace(node) };
}
