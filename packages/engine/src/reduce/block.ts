import { printWarning, type TimeZone, type TypedExpression } from '@featureloom/core/internal';
import { floatsOf } from '../columns/build.js';
import { NumberColumn, type Column } from '../columns/column.js';
import { takeFloats, takeIntegers } from '../columns/take.js';
import { evaluate } from '../expression/evaluate.js';
import type { Formula } from './formula.js';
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
  for (const index of outputs.flatMap(({ values, times }) => [values, times])) {
    inputs[index] ??= takeFloats(block.inputs[index], events);
  }
  return { ...block, groups: takeIntegers(block.groups, events), inputs };
}

/** Gives the inputs of one block after another. */
export class BlockLoader {
  readonly #constants: Float64Array[] = [];

  constructor(
    private readonly inputs: readonly Input[],
    private readonly zone: TimeZone,
  ) {}

  load(from: number, to: number): Float64Array[] {
    const loaded: Float64Array[] = [];
    for (const input of this.inputs) {
      if (typeof input === 'number') loaded.push(this.#repeat(input, loaded.length, to - from));
      else if ('expression' in input)
        loaded.push(this.#compute(input.expression, loaded, to - from));
      else loaded.push(input.subarray(from, to));
    }
    return loaded;
  }

  #repeat(constant: number, index: number, length: number): Float64Array {
    if (!(this.#constants[index]?.length >= length)) {
      this.#constants[index] = new Float64Array(Math.ceil(length * 1.25)).fill(constant);
    }
    return this.#constants[index].subarray(0, length);
  }

  #compute(expression: TypedExpression, loaded: Float64Array[], rowCount: number): Float64Array {
    const column = (name: string): Column => new NumberColumn('float', loaded[Number(name)]);
    const context = { zone: this.zone, warn: printWarning };
    return floatsOf(evaluate(expression, { schema: [], rowCount, column }, context));
  }
}
