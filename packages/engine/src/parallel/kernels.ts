// Worker threads load this file, so nothing under it may import Arquero or Arrow.
import { aggregateBlocks } from '../aggregate/aggregate-blocks.js';
import { withPool } from '../loops/pool.js';
import { windowBlocks } from '../window/window-blocks.js';
import type { Kernel } from './blocked-rows.js';
import { countRows, restoreColumns, restoreRows, scatterRows } from './partition-kernels.js';

const KERNELS = {
  countRows,
  scatterRows,
  restoreRows,
  restoreColumns,
  aggregateBlocks,
  windowBlocks,
};

type KernelInputs = {
  [Name in keyof typeof KERNELS]: Parameters<(typeof KERNELS)[Name]>[0];
};

export function startTask(task: Task): (piece: number) => void {
  const runPiece = (KERNELS[task.kernel] as Kernel<Task['input']>)(task.input);
  return (piece) => withPool(() => runPiece(piece));
}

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
