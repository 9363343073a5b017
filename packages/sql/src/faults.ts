import { FeatureloomError, type ErrorCode } from '@featureloom/core/internal';
import type { Dialect, Sql } from './dialect.js';

/** Words, with values from the data as SQL text between them. */
export type Problem = readonly (string | { readonly sql: Sql })[];

const RAISED = /\[Featureloom ([A-Z_]+)\] ([^]*?)\. \[Fix\] ([^]*?) \[End\]/;

/** SQL that stops the query, with a message that reads well alone and that `explainFault` knows. */
export function raise(dialect: Dialect, code: ErrorCode, problem: Problem, fix: string): Sql {
  const parts: (string | { readonly sql: Sql })[] = [];
  for (const part of [`[Featureloom ${code}] `, ...problem, `. [Fix] ${fix} [End]`]) {
    const last = parts.at(-1);
    if (typeof part === 'string' && typeof last === 'string') parts.splice(-1, 1, last + part);
    else parts.push(part);
  }
  const texts = parts.map((part) => (typeof part === 'string' ? dialect.text(part) : part.sql));
  return dialect.fail(texts.join(' || '));
}

const OVERFLOW = /Overflow (in|on) \w+|ARITHMETIC_OVERFLOW/;

/** The error for a fault in the data that a database met, or else the error as it is. */
export function explainFault(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  const raised = RAISED.exec(error.message);
  if (raised) {
    return new FeatureloomError(raised[1] as ErrorCode, raised[2], { fix: raised[3] });
  }
  if (!OVERFLOW.test(error.message)) return error;
  return new FeatureloomError('INVALID_DATA', 'Integer arithmetic overflows 64 bits', {
    fix: 'Convert an operand with cast(… as float).',
    cause: error,
  });
}
