/** Events to summarise: event i has the value `values[order[i]]`, where NaN is null, and likewise a time. */
export interface Events {
  readonly order: Int32Array;
  readonly values: Float64Array;
  readonly times: Float64Array;
}

/** The steps of a merge program. */
export interface Steps {
  /** The two states of each step, side by side. */
  readonly operands: Int32Array;
  readonly stepCount: number;
  /** The state that the first step makes. */
  readonly firstMerged: number;
}

/**
 * A summary of events that can be merged, and knows nothing of windows or groups. A state is
 * `empty.length` numbers, the first of which counts its values. Both functions work on whole lists,
 * so that each is one tight loop, in JavaScript or for the commonest in ../../assembly.
 */
export interface Statistic {
  readonly empty: readonly number[];
  /** Writes the state of event i at index i + 1. */
  load(states: Float64Array, events: Events): void;
  /** Runs the steps. The order of a step's two states must not matter. */
  merge(states: Float64Array, steps: Steps, halfLife: number): void;
}
