import type { Aggregate } from '@featureloom/core';
import type { PlanNode, Step } from '@featureloom/core/internal';
import type { z } from 'zod';

/** What a step may know besides its input and options. */
export interface StepContext {
  /** False for scoring, which leaves labels out. */
  readonly hasLabels: boolean;
  /** True where later steps read the snapshots of training, and so those must be computed too. */
  readonly needsEarlierSnapshots: boolean;
  /** One of the spec's tables, after its own steps. `tablesNamedBy` must know the option that names it. */
  readonly table: (name: string) => PlanNode;
  /** A text file that the spec names, decoded. Read it when learning, so that scoring needs no file. */
  readonly readText: (path: string) => string;
  /** Records what the columns of this step's result mean. Only `explain` and the report ask. */
  readonly describe: (notes: () => readonly ColumnNote[]) => void;
}

export interface ColumnNote {
  readonly name: string;
  /** The user's own words. */
  readonly description?: string;
  /** How it is computed, where the step can put that better than its plan does. */
  readonly definition?: string;
  readonly window?: string;
}

/** One kind of step in a spec. Paths in its errors start at its options. */
export interface StepKind<Options = unknown> {
  /** Only validates: options arrive as they were written, so it has no defaults or transforms. */
  readonly schema: z.ZodType<Options>;
  /** Checks the names of aggregates, and gives the options that `lower` gets. */
  bind?(options: Options, own: readonly Aggregate[]): Options;
  /** Gives the plan, or else the step that learns on its way to one. */
  lower(input: PlanNode, options: Options, context: StepContext): PlanNode | Step;
}

/** Kinds of steps by the names that they have in a spec. */
export type StepKinds = Readonly<Record<string, StepKind>>;

/** Infers a step's options from its schema. */
export function defineStep<Options>(kind: StepKind<Options>): StepKind {
  return kind;
}
