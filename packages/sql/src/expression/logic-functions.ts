import { singleOfNode, type FunctionName } from '@featureloom/core/internal';
import type { FunctionWriter } from '../dialect.js';
import { floatConstant } from './literal.js';

export function infix(operator: string): FunctionWriter {
  return (args) => `(${args.join(` ${operator} `)})`;
}

export function named(name: string): FunctionWriter {
  return (args) => `${name}(${args.join(', ')})`;
}

function choice(name: string): FunctionWriter {
  return (args, context) => (args.length === 1 ? args[0] : named(name)(args, context));
}

/** Takes a constant's value in single precision as equal to it. */
function comparison(operator: string): FunctionWriter {
  return (args, { call, share }) => {
    const singles = call.args.map(singleOfNode);
    const side = singles.findLastIndex((single) => single !== undefined);
    if (side < 0) return `(${args.join(` ${operator} `)})`;
    const value = share(args[1 - side]);
    const plain = args.with(1 - side, value).join(` ${operator} `);
    const single = floatConstant(singles[side]!);
    return operator.includes('=')
      ? `(${plain} OR ${value} = ${single})`
      : `(${plain} AND ${value} <> ${single})`;
  };
}

const isIn: FunctionWriter = ([value, ...choices], { call }) => {
  const singles = call.args.slice(1).flatMap((choice) => singleOfNode(choice) ?? []);
  return `(${value} IN (${[...choices, ...singles.map(floatConstant)].join(', ')}))`;
};

const nullIf: FunctionWriter = ([value, other], { call }) => {
  const single = singleOfNode(call.args[1]);
  const once = `nullif(${value}, ${other})`;
  return single === undefined ? once : `nullif(${once}, ${floatConstant(single)})`;
};

const firstTrue: FunctionWriter = (args, { call }) => {
  let text = 'CASE';
  for (let index = 0; index + 1 < args.length; index += 2) {
    text += ` WHEN ${args[index]} THEN ${args[index + 1]}`;
  }
  const otherwise = call.args.at(-1)!;
  const isNull = otherwise.kind === 'literal' && otherwise.value === null;
  return isNull ? `${text} END` : `${text} ELSE ${args.at(-1)} END`;
};

export const LOGIC_FUNCTIONS = {
  equal: comparison('='),
  not_equal: comparison('<>'),
  less: comparison('<'),
  less_or_equal: comparison('<='),
  greater: comparison('>'),
  greater_or_equal: comparison('>='),
  in: isIn,
  is_null: ([value]) => `(${value} IS NULL)`,
  and: infix('AND'),
  or: infix('OR'),
  not: ([value]) => `(NOT ${value})`,
  case: firstTrue,
  coalesce: choice('coalesce'),
  greatest: choice('greatest'),
  least: choice('least'),
  nullif: nullIf,
} satisfies Partial<Record<FunctionName, FunctionWriter>>;
