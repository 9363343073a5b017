import { KEPT_LENGTH } from '../sizes.js';

/** The state of no events. */
export const EMPTY = 0;

/** The newest steps of the program. A constant is faster: see scratch.ts. */
const pending = new Int32Array(1 << 13);

/**
 * A list of merges that leads from events to answers. It is planned once, without looking at any
 * value, and then run for every statistic. State 0 is empty, event i has state i + 1, and each step
 * makes the next state. Nothing is ever subtracted, so a value that left a window leaves no trace.
 */
class MergeProgram {
  /** The state that the first step makes. */
  firstMerged = 1;
  stateCount = 1;
  #kept = new Int32Array(0);
  #keptLength = 0;
  #pendingLength = 0;

  get stepCount(): number {
    return this.stateCount - this.firstMerged;
  }

  reset(eventCount: number): void {
    this.firstMerged = this.stateCount = eventCount + 1;
    this.#keptLength = this.#pendingLength = 0;
    if (this.#kept.length > KEPT_LENGTH) this.#kept = new Int32Array(0);
  }

  /** The state of both. Merging with the empty one takes no step, and finding that out no branch. */
  merge(left: number, right: number): number {
    if (this.#pendingLength === pending.length) this.#keepPending();
    const at = this.#pendingLength;
    const state = this.stateCount;
    // All bits are set where neither is empty.
    const isStep = (-left & -right) >> 31;
    pending[at] = left;
    pending[at + 1] = right;
    this.#pendingLength = at + (isStep & 2);
    this.stateCount = state - isStep;
    return (state & isStep) | ((left | right) & ~isStep);
  }

  /** The two states of each step, side by side. */
  operands(): Int32Array {
    this.#keepPending();
    return this.#kept.subarray(0, this.#keptLength);
  }

  #keepPending(): void {
    const length = this.#keptLength + this.#pendingLength;
    if (length > this.#kept.length) {
      const grown = new Int32Array(2 * length);
      grown.set(this.#kept);
      this.#kept = grown;
    }
    this.#kept.set(pending.subarray(0, this.#pendingLength), this.#keptLength);
    this.#keptLength = length;
    this.#pendingLength = 0;
  }
}

/**
 * The thread's one program, which is planned, run and reset. If the last instance of the class were
 * collected, V8 would throw away every compiled loop that had seen one.
 */
export const program = new MergeProgram();
