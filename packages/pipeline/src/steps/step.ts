import type { Lowering, PlanNode, Warning } from '@featureloom/core/internal';
import type { z } from 'zod';

/** What a step may know besides its input and options. */
export interface StepContext {
  readonly timeZone: string;
  /** True for `transform`, which reuses fitted state and leaves labels out. */
  readonly scoring: boolean;
  /** The input's columns that say which row it is: keys, snapshots and a cutoff table's columns. */
  readonly keys: readonly string[];
  /** The input's labels, and the columns that were computed from them. */
  readonly labels: readonly string[];
  /** One of the spec's tables, after its own steps. The option that names it is `table` or `events`. */
  readonly table: (name: string) => PlanNode;
  /** A text file that the spec names, decoded. Read it in `learn`, so that scoring needs no file. */
  readonly readText: (path: string) => string;
  readonly warn: (warning: Warning) => void;
  /** Records what a column of this step's result means, for `explain` and the report. */
  readonly describe: (column: string, description: string) => void;
  /** Says how a column is computed, where the step can put it better than its plan does. */
  readonly define: (column: string, definition: ColumnDefinition) => void;
}

export interface ColumnDefinition {
  readonly definition: string;
  readonly window?: string;
}

/**
 * One kind of step in a spec. Paths in its errors start at its options.
 *
 * Before any row is read, both functions are tried on tables without rows, whose columns may be
 * of type `unknown`. Only the columns that this trial's queries and plan use are then read.
 */
export interface Step<Options = unknown, State = unknown> {
  /** Only validates: options arrive as they were written, so it has no defaults or transforms. */
  readonly schema: z.ZodType<Options>;
  /** Learns JSON state on `fit`. `transform` hands that state to `apply` instead. */
  learn?(input: PlanNode, options: Options, context: StepContext): Lowering<State>;
  apply(
    input: PlanNode,
    options: Options,
    state: State,
    context: StepContext,
  ): PlanNode | Lowering<PlanNode>;
}

/** Steps by the names that they have in a spec. */
export type Steps = Readonly<Record<string, Step>>;

/** Infers a step's option and state types from its schema and `learn`. */
export function defineStep<Options, State = undefined>(step: Step<Options, State>): Step {
  return step;
}
