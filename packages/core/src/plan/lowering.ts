import { locate, type ErrorContext, type WarningHandler } from '../errors.js';
import type { Value } from '../schema.js';
import type { TableRequest } from '../table-provider.js';
import type { PlanNode } from './nodes.js';

/** The rows of a small result, with cells in the order of its schema. */
export type Rows = readonly (readonly Value[])[];

/**
 * Work on its way from a definition to a plan. It reads nothing itself: it yields a query or asks
 * for a table, and the runner resumes it with the answer, at once or later.
 *
 * Where there are files, the runner first tries it on tables without rows, whose columns may be of
 * type `unknown`, to see what to read. So it must be safe to start again.
 */
export type Lowering<Result> = Generator<PlanNode | TableRequest, Result, Rows>;

/** The step at work, for progress and for telling which faults of a trial are real. */
export interface StepPosition {
  /** Tells it from other steps of the same name. */
  readonly step: object;
  readonly name: string;
  readonly isLearning: boolean;
  /** What this step and the later ones may read any column of. Defaults to all tables. */
  readonly pending?: readonly PlanNode[];
}

export interface LoweringContext {
  readonly timeZone: string;
  readonly warn: WarningHandler;
  readonly enter: (position: StepPosition) => void;
}

/** A step that is fitted is two plans: one learns a small JSON state, and the other applies it. */
export interface Step<State = unknown> {
  learn?(input: PlanNode, context: LoweringContext): Lowering<State>;
  /** In place of `apply`, for the very rows that it has learnt from, where those must get other values. */
  applyToTraining?: Step['apply'];
  /** The state may come from a file, so the step checks it. */
  apply(input: PlanNode, state: unknown, context: LoweringContext): PlanNode | Lowering<PlanNode>;
}

export interface StepUse extends Partial<Pick<StepPosition, 'name' | 'pending'>> {
  /** Given when scoring. Without it the step learns from its input. */
  readonly fitted?: { readonly learned?: unknown };
}

export interface LoweredStep {
  readonly root: PlanNode;
  readonly learned: unknown;
}

/** Lets a step learn, unless it has been fitted, and applies it. */
export function* lowerStep(
  step: Step,
  input: PlanNode,
  context: LoweringContext,
  { fitted, name = 'features', pending }: StepUse = {},
): Lowering<LoweredStep> {
  let learned = fitted?.learned;
  if (!fitted && step.learn) {
    context.enter({ step, name, pending, isLearning: true });
    learned = yield* step.learn(input, context);
  }
  context.enter({ step, name, pending, isLearning: false });
  const applied =
    !fitted && step.applyToTraining
      ? step.applyToTraining(input, learned, context)
      : step.apply(input, learned, context);
  return { root: 'kind' in applied ? applied : yield* applied, learned };
}

/** Asks the runner for a table, and gives the node that reads it. */
export function* openTable(request: Omit<TableRequest, 'kind'>): Lowering<PlanNode> {
  return (yield { kind: 'table', ...request }) as unknown as PlanNode;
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
