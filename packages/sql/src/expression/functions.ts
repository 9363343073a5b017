import type { FunctionName, TypedCall } from '@featureloom/core/internal';
import type { Dialect, FunctionWriter } from '../dialect.js';
import { overInfinity } from './infinite-times.js';
import { LOGIC_FUNCTIONS } from './logic-functions.js';
import { NUMBER_FUNCTIONS } from './number-functions.js';
import { TEXT_FUNCTIONS } from './text-functions.js';
import { TIME_FUNCTIONS } from './time-functions.js';

/** Functions for which the databases have no SQL in common. */
type DialectFunction =
  'regexp_like' | 'regexp_extract' | 'split' | 'tokenize' | 'hashing_tf' | 'hash';

const SHARED_WRITERS: Partial<Record<FunctionName, FunctionWriter>> = {
  ...LOGIC_FUNCTIONS,
  ...NUMBER_FUNCTIONS,
  ...TEXT_FUNCTIONS,
  ...TIME_FUNCTIONS,
} satisfies Record<Exclude<FunctionName, DialectFunction>, FunctionWriter>;

/** How a dialect writes a call, if it can. */
export function writerOf(call: TypedCall, dialect: Dialect): FunctionWriter | undefined {
  if (dialect.lacks?.(call)) return undefined;
  const writer = dialect.functions[call.name] ?? SHARED_WRITERS[call.name];
  return writer && call.name in TIME_FUNCTIONS ? overInfinity(writer) : writer;
}

/** A NaN may pass through these, and become null after the last of them. */
export const PASSES_NAN: ReadonlySet<FunctionName> = new Set([
  'add',
  'subtract',
  'multiply',
  'divide',
]);

export const MAKES_NAN: ReadonlySet<FunctionName> = new Set([...PASSES_NAN, 'mod', 'power']);

/** Shared writers whose arguments can stay in place, however long. */
export const USES_ARGUMENTS_ONCE: ReadonlySet<FunctionName> = new Set([
  ...(Object.keys(LOGIC_FUNCTIONS) as FunctionName[]).filter((name) => name !== 'nullif'),
  'add',
  'subtract',
  'multiply',
  'concat',
]);
