import type { MergeProgram } from './merge-program.js';

/** Events to summarise: event i has the value and the time at `order[i]`. NaN is null. */
export interface Events {
  readonly order: Int32Array;
  readonly values: Float64Array;
  readonly times: Float64Array;
}

/**
 * A summary of events that can be merged, and knows nothing of windows or groups. A state is
 * `empty.length` numbers, the first of which counts its values. Both functions work on whole lists,
 * so that each is one tight loop.
 */
export interface Statistic {
  readonly empty: readonly number[];
  /** Writes the state of event i at index i + 1. */
  load(states: Float64Array, events: Events): void;
  /** Runs the steps. The order of a step's two states must not matter. */
  merge(states: Float64Array, program: MergeProgram, halfLife: number): void;
}
