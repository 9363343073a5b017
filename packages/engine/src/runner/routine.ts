import type { Lowering, PlanNode, Rows, TableRequest } from '@featureloom/core/internal';

/**
 * The runner's code is written once for synchronous and asynchronous calls, as a routine: a
 * generator that yields only the promises that it has to wait for.
 */
export type Routine<Result> = Generator<Promise<unknown>, Result, unknown>;

export function* wait<Value>(value: Value | Promise<Value>): Routine<Value> {
  return value instanceof Promise ? ((yield value) as Value) : value;
}

/** Runs a routine that has nothing to wait for. */
export function finishNow<Result>(routine: Routine<Result>): Result {
  const step = routine.next();
  if (step.done) return step.value;
  throw new Error('A synchronous call met asynchronous work.');
}

export async function finish<Result>(routine: Routine<Result>): Promise<Result> {
  let step = routine.next();
  while (!step.done) {
    step = await step.value.then(
      (value) => routine.next(value),
      (error) => routine.throw(error),
    );
  }
  return step.value;
}

/** Takes a lowering to its end, with the rows of each query and the node of each table. */
export function* answerAll<Result>(
  lowering: Lowering<Result>,
  rowsFor: (query: PlanNode) => Routine<Rows>,
  nodeFor: (request: TableRequest) => Routine<PlanNode>,
): Routine<Result> {
  let step = lowering.next();
  while (!step.done) {
    const asked = step.value;
    const answer = asked.kind === 'table' ? yield* nodeFor(asked) : yield* rowsFor(asked);
    step = lowering.next(answer as Rows);
  }
  return step.value;
}
