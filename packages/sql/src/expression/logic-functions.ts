import type { FunctionName } from '@featureloom/core/internal';
import type { FunctionWriter } from '../dialect.js';

export function infix(operator: string): FunctionWriter {
  return (args) => `(${args.join(` ${operator} `)})`;
}

export function named(name: string): FunctionWriter {
  return (args) => `${name}(${args.join(', ')})`;
}

function choice(name: string): FunctionWriter {
  return (args, context) => (args.length === 1 ? args[0] : named(name)(args, context));
}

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
  equal: infix('='),
  not_equal: infix('<>'),
  less: infix('<'),
  less_or_equal: infix('<='),
  greater: infix('>'),
  greater_or_equal: infix('>='),
  in: ([value, ...choices]) => `(${value} IN (${choices.join(', ')}))`,
  is_null: ([value]) => `(${value} IS NULL)`,
  and: infix('AND'),
  or: infix('OR'),
  not: ([value]) => `(NOT ${value})`,
  case: firstTrue,
  coalesce: choice('coalesce'),
  greatest: choice('greatest'),
  least: choice('least'),
  nullif: named('nullif'),
} satisfies Partial<Record<FunctionName, FunctionWriter>>;
