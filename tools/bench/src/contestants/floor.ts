import type { Contestant } from './contestant.js';

/** Counts of cells. Each is 8 bytes. */
export interface Sizes {
  readonly inputCells: number;
  readonly outputCells: number;
}

/** What no method can avoid: one thread reads each input cell and fills each output cell. */
export function floor({ inputCells, outputCells }: Sizes): Contestant {
  const input = new Float64Array(inputCells).fill(1);
  let output: Float64Array | undefined;
  return {
    run: () => void (output = new Float64Array(outputCells).fill(sumOf(input))),
    release: () => output && (output = undefined),
  };
}

function sumOf(values: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < values.length; index++) sum += values[index];
  return sum;
}
