import { printWarning } from '@featureloom/core/internal';
import type { TimeZone, TypedExpression } from '@featureloom/core/internal';
import { floatsOf } from '../columns/build.js';
import { NumberColumn } from '../columns/column.js';
import type { Column } from '../columns/column.js';
import { evaluate } from '../expression/evaluate.js';
import type { Formula } from './formula.js';

/** A larger block would not stay in cache anyway. */
const LARGEST_COPY = 1 << 17;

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

/** The codes in `[from, to)`, without the bits that name their block. */
export function localGroups(
  codes: Int32Array,
  from: number,
  to: number,
  shift: number,
): Int32Array {
  const groups = new Int32Array(to - from);
  const mask = (1 << shift) - 1;
  for (let index = 0; index < groups.length; index++) groups[index] = codes[from + index] & mask;
  return groups;
}

/** Gives the inputs of one block after another, in buffers that are used again. */
export class BlockLoader {
  readonly #buffers: Float64Array[] = [];

  constructor(
    private readonly inputs: readonly Input[],
    private readonly zone: TimeZone,
  ) {}

  load(from: number, to: number): Float64Array[] {
    const loaded: Float64Array[] = [];
    for (const input of this.inputs) {
      const isFormula = typeof input === 'object' && 'expression' in input;
      loaded.push(
        isFormula
          ? this.#compute(input.expression, loaded, to - from)
          : this.#copy(input, loaded.length, from, to),
      );
    }
    return loaded;
  }

  /** Copying streams the values into cache. Reading them in sorted order would miss it each time. */
  #copy(input: Numbers, index: number, from: number, to: number): Float64Array {
    if (typeof input !== 'number' && to - from > LARGEST_COPY) return input.subarray(from, to);
    if (!(this.#buffers[index]?.length >= to - from)) {
      this.#buffers[index] = new Float64Array(Math.ceil((to - from) * 1.25));
      if (typeof input === 'number') this.#buffers[index].fill(input);
    }
    if (typeof input !== 'number') this.#buffers[index].set(input.subarray(from, to));
    return this.#buffers[index].subarray(0, to - from);
  }

  #compute(expression: TypedExpression, loaded: Float64Array[], rowCount: number): Float64Array {
    const column = (name: string): Column => new NumberColumn('float', loaded[Number(name)]);
    const context = { zone: this.zone, warn: printWarning };
    return floatsOf(evaluate(expression, { schema: [], rowCount, column }, context));
  }
}
