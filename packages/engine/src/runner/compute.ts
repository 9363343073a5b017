// The short ways for an entrance to hand over its lowering.

import { lowerStep, openTable, selectNode } from '@featureloom/core/internal';
import type {
  LoweredStep,
  PlanNode,
  RunOptions,
  Step,
  StepUse,
  WarningHandler,
} from '@featureloom/core/internal';
import type { ColumnTable } from 'arquero';
import type { TableInput } from '../tables/to-relation.js';
import type { Lower } from './reading/trial.js';
import { finishNow, type Routine } from './routine.js';
import { RunLog } from './run-log.js';
import { Runner, type RunSettings } from './runner.js';

export interface ComputeOptions {
  /** The IANA zone of dates, calendar steps and times without an offset. Defaults to `UTC`. */
  readonly timeZone?: string;
  /** Receives each warning. By default they are printed to standard error. */
  readonly onWarning?: WarningHandler;
}

/** What an entrance does with its plan. */
export type RunEnding<Lowered, Result> = (runner: Runner, lowered: Lowered) => Routine<Result>;

export const toResult: RunEnding<{ root: PlanNode }, ColumnTable> = (runner, { root }) =>
  runner.result(root);

/** For a call that only learns. */
export function* toLearned<State>(runner: Runner, { root, learned }: LoweredStep): Routine<State> {
  yield* runner.checkOutcome(root);
  return learned as State;
}

/** A whole run, from a lowering to its ending. */
export function* wholeRun<Lowered extends { root: PlanNode }, Result>(
  options: RunSettings & RunOptions,
  lower: Lower<Lowered>,
  ending: RunEnding<Lowered, Result>,
): Routine<Result> {
  const runner = new Runner(options, new RunLog(options));
  try {
    return yield* ending(runner, yield* runner.plan(lower));
  } finally {
    yield* runner.close();
  }
}

/** A synchronous run, on tables in memory. */
export function runNow<Lowered extends { root: PlanNode }, Result>(
  { timeZone, onWarning, isScoring }: ComputeOptions & Pick<RunSettings, 'isScoring'>,
  lower: Lower<Lowered>,
  ending: RunEnding<Lowered, Result>,
): Result {
  const settings = { timeZone, onWarning, isScoring, isSynchronous: true, skipsTrial: true };
  return finishNow(wholeRun(settings, lower, ending));
}

/** The result of a plan over one table, at once. */
export function computeFrom(
  table: TableInput,
  options: ComputeOptions | undefined,
  planOf: (input: PlanNode) => PlanNode,
): ColumnTable {
  return runNow(options ?? {}, lowerOn(table, { apply: planOf }), toResult);
}

/** What some queries over one table find out, at once. */
export function learnFrom<State>(
  table: TableInput,
  options: ComputeOptions | undefined,
  learn: Step<State>['learn'],
): State {
  const step = { learn, apply: (input: PlanNode) => selectNode(input, []) };
  return runNow(options ?? {}, lowerOn(table, step), toLearned<State>);
}

/** One step over one table. */
export function lowerOn(table: TableInput, step: Step, use?: StepUse): Lower<LoweredStep> {
  return function* (context) {
    return yield* lowerStep(step, yield* openTable({ name: 'input', table }), context, use);
  };
}
