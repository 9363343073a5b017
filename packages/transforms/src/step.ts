import type { Lowering, PlanNode, WarningHandler } from '@featureloom/core/internal';
import { Computation } from '@featureloom/engine/internal';
import type { ComputeOptions, TableInput } from '@featureloom/engine';
import type { ColumnTable } from 'arquero';
import type { FittedState } from './state.js';

/** A fitted step is two plans: one learns a small JSON state, the other applies it. */
export interface Step<State extends FittedState = FittedState> {
  /** The `kind` of its state. */
  readonly kind: string;
  learn(input: PlanNode, warn: WarningHandler): Lowering<State>;
  /** The state may come from a file, so it is checked. */
  apply(input: PlanNode, state: unknown, warn: WarningHandler): PlanNode | Lowering<PlanNode>;
}

export function learnStep(step: Step, table: TableInput, options?: ComputeOptions): FittedState {
  const computation = new Computation(options);
  const input = computation.scan(table);
  return computation.lower(step.learn(input, (warning) => computation.warn(warning)));
}

export function applyStep(
  step: Step,
  table: TableInput,
  state: unknown,
  options?: ComputeOptions,
): ColumnTable {
  const computation = new Computation(options);
  const applied = step.apply(computation.scan(table), state, (warning) =>
    computation.warn(warning),
  );
  return computation.run('kind' in applied ? applied : computation.lower(applied));
}

/** Learns from a table and applies to the same one. */
export function runStep(step: Step, table: TableInput, options?: ComputeOptions): ColumnTable {
  return applyStep(step, table, learnStep(step, table, options), options);
}

/** Runs work that learns nothing. */
export function runPlan(
  table: TableInput,
  options: ComputeOptions | undefined,
  plan: (input: PlanNode) => PlanNode,
): ColumnTable {
  const computation = new Computation(options);
  return computation.run(plan(computation.scan(table)));
}
