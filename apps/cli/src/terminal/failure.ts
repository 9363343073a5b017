import { FeatureloomError } from '@featureloom/core';
import { Interrupted } from './interrupts.js';
import { colored, printableLines } from './text.js';

/** A call that is wrong in a way that only shows once the spec has been read. */
export class WrongCall extends Error {}

/** Prints one message for a failure, and gives the exit code. */
export function reportFailure(error: unknown): number {
  if (error instanceof Interrupted) {
    process.stderr.write(`${error.message}\n`);
    return error.exitCode;
  }
  process.stderr.write(`${colored('red', 'Error:')} ${printableLines(messageOf(error))}\n`);
  if (process.env.FEATURELOOM_DEBUG) console.error(error);
  return error instanceof WrongCall ? 2 : 1;
}

function messageOf(error: unknown): string {
  if (error instanceof FeatureloomError || error instanceof WrongCall) return error.message;
  const reason = error instanceof Error ? error.message : String(error);
  if (/allocation failed/i.test(reason)) {
    return 'The memory ran out. Use --engine duckdb, which spills to disk.';
  }
  return `Featureloom failed unexpectedly: ${reason}. To report it, set FEATURELOOM_DEBUG=1 and run it again.`;
}
