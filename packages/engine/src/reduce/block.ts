import { printWarning, type TimeZone, type TypedExpression } from '@featureloom/core/internal';
import { roomForFloats, copyIntegers } from '../columns/allocate.js';
import { floatsOf } from '../columns/build.js';
import { NumberColumn, type Column } from '../columns/column.js';
import { evaluate } from '../expression/evaluate.js';
import { LARGEST_WHOLE_BLOCK } from '../sizes.js';
import type { Formula } from './formula.js';
import { gatherFloats, gatherIntegers } from './gather.js';
import type { Output } from './output.js';

/** One number for each row, or a constant. */
export type Numbers = Float64Array | number;

/** A column of a job. An array is in block order. */
export type Input = Numbers | Formula;

/** The events and queries of a few neighbouring keys. Positions count from the block's own start. */
export interface Block {
  /** Each event's key among the block's own. */
  readonly groups: Int32Array;
  readonly groupCount: number;
  readonly inputs: readonly Float64Array[];
  /** Each query's moment, from which ages count. */
  readonly moments: Float64Array;
  /** Where the block's first result goes. */
  readonly offset: number;
}

/** The block with only some of its events, in their order, and only the inputs that outputs read. */
export function compactBlock(block: Block, outputs: readonly Output[], events: Int32Array): Block {
  const inputs: Float64Array[] = [];
  for (const index of outputs.flatMap(({ values, other = values, times, clock }) => [
    values,
    other,
    times,
    clock,
  ])) {
    inputs[index] ??= gatherFloats(block.inputs[index], events);
  }
  return { ...block, groups: gatherIntegers(block.groups, events), inputs };
}

/** Loops read a block's arrays many times, so they are copied to the pool, unless a hot key makes them long. */
function loadFloats(values: Float64Array): Float64Array {
  if (values.length > LARGEST_WHOLE_BLOCK) return values;
  const copy = roomForFloats(values.length);
  copy.set(values);
  return copy;
}

export function loadIntegers(values: Int32Array): Int32Array {
  return values.length > LARGEST_WHOLE_BLOCK ? values : copyIntegers(values);
}

/** Gives the inputs of one block after another. */
export class BlockLoader {
  constructor(
    private readonly inputs: readonly Input[],
    private readonly zone: TimeZone,
  ) {}

  load(from: number, to: number): Float64Array[] {
    const loaded: Float64Array[] = [];
    for (const input of this.inputs) {
      if (typeof input === 'number') loaded.push(roomForFloats(to - from).fill(input));
      else if ('expression' in input)
        loaded.push(this.#compute(input.expression, loaded, to - from));
      else loaded.push(loadFloats(input.subarray(from, to)));
    }
    return loaded;
  }

  #compute(expression: TypedExpression, loaded: Float64Array[], rowCount: number): Float64Array {
    const column = (name: string): Column => new NumberColumn('float', loaded[Number(name)]);
    const context = { zone: this.zone, warn: printWarning };
    return floatsOf(evaluate(expression, { schema: [], rowCount, column }, context));
  }
}
