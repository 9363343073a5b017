import { scratchOf } from '../scratch.js';
import type { Loop as ScratchLoop, Scratch } from '../scratch.js';

/** What a merge program runs in. */
export interface Buffers {
  readonly states: Float64Array;
  /** The two states of each step, side by side. */
  readonly operands: Int32Array;
  /** Each event's position in its block. */
  readonly order: Int32Array;
  /** Some of the block's inputs, one after another. */
  readonly inputs: Float64Array;
  readonly held: HeldInputs;
  /** For one window after another, the state that answers each query. */
  readonly answers: Int32Array;
}

export type Workspace = Scratch<Buffers>;
export type Loop<Inner> = ScratchLoop<Buffers, Inner>;

export const workspaceFor = scratchOf(
  (states: number, operands: number, events: number, values: number, answers: number): Buffers => {
    const inputs = new Float64Array(values);
    return {
      states: new Float64Array(states),
      operands: new Int32Array(operands),
      order: new Int32Array(events),
      inputs,
      held: new HeldInputs(inputs),
      answers: new Int32Array(answers),
    };
  },
);

/** The inputs of a block that there is room for at once. */
export const HELD_INPUTS = 4;

/** Copies each input of a block in once, however many categories and statistics read it. */
class HeldInputs {
  #starts = new WeakMap<Float64Array, number>();
  #count = 0;
  #length = 0;

  constructor(private readonly inputs: Float64Array) {}

  /** Where the values start in `inputs`. Arrays are told apart by identity, and never change. */
  place(values: Float64Array): number {
    const known = this.#starts.get(values);
    if (known !== undefined) return known;
    if (this.#count === HELD_INPUTS || values.length !== this.#length) {
      this.#starts = new WeakMap();
      this.#count = 0;
      this.#length = values.length;
    }
    const start = this.#count++ * values.length;
    this.inputs.set(values, start);
    this.#starts.set(values, start);
    return start;
  }
}
