import { locate } from '../errors.js';
import type { ErrorContext } from '../errors.js';
import type { Value } from '../schema.js';
import type { PlanNode } from './nodes.js';

/** The rows of a small result, with cells in the order of its schema. */
export type Rows = readonly (readonly Value[])[];

/**
 * Work that learns from data on its way to a result, most often a plan. It yields a query and is
 * resumed with its rows, so that one piece of code serves synchronous and asynchronous engines.
 */
export type Lowering<Result> = Generator<PlanNode, Result, Rows>;

export function lowerSync<Result>(
  lowering: Lowering<Result>,
  answer: (query: PlanNode) => Rows,
): Result {
  let step = lowering.next();
  while (!step.done) step = lowering.next(answer(step.value));
  return step.value;
}

export async function lowerAsync<Result>(
  lowering: Lowering<Result>,
  answer: (query: PlanNode) => Promise<Rows>,
): Promise<Result> {
  let step = lowering.next();
  while (!step.done) step = lowering.next(await answer(step.value));
  return step.value;
}

/** `within`, for a lowering. */
export function* lowerWithin<Result>(
  context: ErrorContext,
  lowering: Lowering<Result>,
): Lowering<Result> {
  try {
    return yield* lowering;
  } catch (error) {
    throw locate(error, context);
  }
}
