// Worker threads load this file, so nothing under it may import Arquero or Arrow.
import { aggregateBlocks } from '../aggregate/aggregate-blocks.js';
import { withPool } from '../columns/allocate.js';
import { windowBlocks } from '../window/window-blocks.js';
import { countRows, restoreRows, scatterRows } from './partition-kernels.js';
import type { Kernel, Task } from './task.js';

const KERNELS = { countRows, scatterRows, restoreRows, aggregateBlocks, windowBlocks };

export type KernelInputs = {
  [Name in keyof typeof KERNELS]: Parameters<(typeof KERNELS)[Name]>[0];
};

export function startTask(task: Task): (piece: number) => void {
  const runPiece = (KERNELS[task.kernel] as Kernel<Task['input']>)(task.input);
  return (piece) => withPool(() => runPiece(piece));
}
