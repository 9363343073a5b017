import type { Workspace } from './workspace.js';

/** Events to summarise: event i has the value at `inputs[firstValue + order[i]]`. NaN is null. */
export interface Events {
  readonly count: number;
  readonly firstValue: number;
  /** Event i has the time `times[order[i]]`. */
  readonly times: Float64Array;
}

/** The steps of a merge program, whose operands are in the workspace. */
export interface Steps {
  readonly stepCount: number;
  /** The state that the first step makes. */
  readonly firstMerged: number;
}

/**
 * A summary of events that can be merged, and knows nothing of windows or groups. A state is
 * `empty.length` numbers, the first of which counts its values. Both functions work on whole lists,
 * so that each is one tight loop.
 */
export interface Statistic {
  readonly empty: readonly number[];
  /** Writes the state of event i at index i + 1. */
  load(workspace: Workspace, events: Events): void;
  /** Runs the steps. The order of a step's two states must not matter. */
  merge(workspace: Workspace, steps: Steps, halfLife: number): void;
}
