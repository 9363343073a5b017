import { FeatureloomError, quote } from '../errors.js';
import { checkLimit } from '../limits.js';
import { findField, isTemporal, type ColumnType, type Schema } from '../schema.js';
import { checkArguments } from './check-arguments.js';
import { castTo, convert, unify } from './convert.js';
import { FUNCTIONS, OPERATOR_SYMBOLS } from './functions.js';
import type { FunctionName, Parameter, Signature } from './functions.js';
import { checkArgumentCount } from './named-call.js';
import type { ExpressionNode, TypedExpression } from './nodes.js';
import { printExpression } from './print.js';

/** Checks an expression against a schema, and gives every node its type. */
export function resolveExpression(
  node: ExpressionNode,
  schema: Schema,
  depth = 0,
): TypedExpression {
  checkLimit('expressionDepth', depth, 'Split it into several columns.');
  switch (node.kind) {
    case 'literal':
      return node;
    case 'column':
      return { kind: 'column', ...findField(schema, node.name) };
    case 'cast':
      return castTo(resolveExpression(node.value, schema, depth + 1), node.type);
    case 'call':
      return typedCall(
        node.name,
        node.args.map((argument) => resolveExpression(argument, schema, depth + 1)),
      );
  }
}

/** Calls a function on arguments that already have types. */
export function typedCall(name: FunctionName, given: readonly TypedExpression[]): TypedExpression {
  const signature: Signature = FUNCTIONS[name];
  const { length } = signature.parameters;
  const most = signature.repeats ? Infinity : length;
  checkArgumentCount(name, given.length, length - (signature.optional ?? 0), most);
  if ((name === 'add' || name === 'subtract') && given.some(({ type }) => isTemporal(type))) {
    return timeArithmetic(name, given[0], given[1]);
  }
  const symbol = OPERATOR_SYMBOLS[name];
  const user = symbol ? quote(symbol) : `${name}()`;
  const parameters = given.map((_, position) => parameterAt(name, position, given.length));
  const converted = given.map((node, position) => convert(node, parameters[position], user));
  const isShared = (position: number): boolean => ['same', 'number'].includes(parameters[position]);
  const shared = unify(
    converted.filter((_, position) => isShared(position)),
    user,
  );
  let nextShared = 0;
  const args = converted.map((node, position) =>
    isShared(position) ? shared[nextShared++] : node,
  );
  checkConstants(name, args);
  checkArguments(name, args);
  return { kind: 'call', name, args, type: resultType(signature, args, shared) };
}

function parameterAt(name: FunctionName, position: number, count: number): Parameter {
  if (name === 'case') return position % 2 === 0 && position < count - 1 ? 'boolean' : 'same';
  const { parameters } = FUNCTIONS[name];
  return parameters[Math.min(position, parameters.length - 1)];
}

function resultType(
  { result }: Signature,
  args: readonly TypedExpression[],
  shared: readonly TypedExpression[],
): ColumnType {
  if (result === 'first') return args[0].type;
  return result === 'same' ? shared[0].type : result;
}

function checkConstants(name: FunctionName, args: readonly TypedExpression[]): void {
  const { constants = [] }: Signature = FUNCTIONS[name];
  for (const argument of constants.flatMap((position) => args.slice(position, position + 1))) {
    if (argument.kind !== 'literal' || argument.value === null) {
      const problem = `${name}() needs a constant, but is given ${printExpression(argument)}`;
      throw new FeatureloomError('INVALID_EXPRESSION', problem, {
        fix: "Write a number, or text in 'single quotes'.",
      });
    }
  }
}

/** A date plus or minus whole days, or the days between two dates. */
function timeArithmetic(
  name: 'add' | 'subtract',
  left: TypedExpression,
  right: TypedExpression,
): TypedExpression {
  const is = (node: TypedExpression, type: ColumnType): boolean =>
    node.type === type || node.type === 'unknown';
  if (name === 'subtract' && is(left, 'date') && is(right, 'date')) {
    return typedCall('datediff', [left, right]);
  }
  if (left.type === 'date' && is(right, 'integer')) {
    return typedCall('date_add', [left, name === 'add' ? right : typedCall('negate', [right])]);
  }
  if (name === 'add' && is(left, 'integer') && right.type === 'date') {
    return typedCall('date_add', [right, left]);
  }
  const problem = `"${OPERATOR_SYMBOLS[name]}" does not apply to ${left.type} and ${right.type}`;
  throw new FeatureloomError('TYPE_MISMATCH', problem, {
    fix: 'Use "+ interval 3 day", date_add(time, days), datediff(end, start) or epoch(end) - epoch(start).',
  });
}
