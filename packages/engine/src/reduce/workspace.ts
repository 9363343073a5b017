import { scratchOf, type Loop as ScratchLoop, type Scratch } from '../scratch.js';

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
export type WorkspaceLoop<Inner> = ScratchLoop<Buffers, Inner>;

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

/** So many inputs of a block stay in the workspace. One more place takes the others in turn. */
const HELD_INPUTS = 4;

/** The room for the inputs of a block with so many events. */
export function heldLength(eventCount: number): number {
  return (HELD_INPUTS + 1) * eventCount;
}

/** Copies a block's first few inputs in once, however many categories and statistics read them. */
class HeldInputs {
  /** Has one entry, for the latest block: the inputs that are held. It keeps no block alive. */
  #held = new WeakMap<readonly Float64Array[], number[]>();

  constructor(private readonly inputs: Float64Array) {}

  /** Where an input starts in `inputs`. Only the values of `events` are sure to be there. */
  place(ofBlock: readonly Float64Array[], input: number, events: Int32Array): number {
    if (!this.#held.has(ofBlock)) this.#held = new WeakMap([[ofBlock, []]]);
    const held = this.#held.get(ofBlock)!;
    const values = ofBlock[input];
    if (held.includes(input)) return held.indexOf(input) * values.length;
    const start = held.length * values.length;
    const stays = held.length < HELD_INPUTS;
    if (stays) held.push(input);
    // Copying the whole input for each small category would take longer than all the rest.
    if (stays || 8 * events.length > values.length) this.inputs.set(values, start);
    else copyAt(events, values, this.inputs, start);
    return start;
  }
}

function copyAt(
  events: Int32Array,
  values: Float64Array,
  target: Float64Array,
  start: number,
): void {
  for (let index = 0; index < events.length; index++) {
    target[start + events[index]] = values[events[index]];
  }
}
