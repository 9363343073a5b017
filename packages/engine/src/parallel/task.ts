import type { KernelInputs } from './kernels.js';

/** Rows from which work is worth sharing among threads. */
export const LEAST_PARALLEL_ROWS = 1 << 18;

/**
 * Work in independent pieces, which may run in any order on any thread. Each piece writes its own
 * part of arrays in `input`, so the result does not depend on the number of threads.
 */
export type Task = {
  [Name in keyof KernelInputs]: {
    readonly kernel: Name;
    readonly input: KernelInputs[Name];
    readonly pieceCount: number;
    /** Whether the arrays that the task writes are shared, so that other threads can take part. */
    readonly shared: boolean;
  };
}[keyof KernelInputs];

/** A computation that hands its heavy loops to whoever drives it. */
export type Work<Result> = Generator<Task, Result, void>;

/**
 * Prepares one thread for a task, and gives the function that runs a piece. What a piece gets from
 * `allocateFloats` and `allocateIntegers` lasts only until it ends.
 */
export type Kernel<Input> = (input: Input) => (piece: number) => void;
