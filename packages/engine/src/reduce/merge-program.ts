import { roomForIntegers } from '../columns/allocate.js';

/** The state of no events. */
export const EMPTY = 0;

/**
 * A list of merges that leads from events to answers. It is planned once, without looking at any
 * value, and then run for every statistic. State 0 is empty, event i has state i + 1, and each step
 * makes the next state. Nothing is ever subtracted, so a value that left a window leaves no trace.
 */
export class MergeProgram {
  /** The state that the first step makes. */
  readonly firstMerged: number;
  stateCount: number;
  /** The two states of each step, side by side, and room for more. */
  operands: Int32Array;

  constructor(eventCount: number, expectedSteps: number) {
    this.firstMerged = this.stateCount = eventCount + 1;
    this.operands = roomForIntegers(2 * expectedSteps + 2);
  }

  get stepCount(): number {
    return this.stateCount - this.firstMerged;
  }

  /** The first state for whose step there is no room. */
  get limit(): number {
    return this.firstMerged + this.operands.length / 2;
  }

  /** Makes room for so many more steps. A merge that takes none still writes its operands. */
  reserve(stepCount: number): void {
    if (this.stateCount + stepCount < this.limit) return;
    const grown = roomForIntegers(this.operands.length + 2 * (this.stepCount + stepCount + 1));
    grown.set(this.operands.subarray(0, 2 * this.stepCount));
    this.operands = grown;
  }

  /** The state of both. Merging with the empty one takes no step. */
  merge(left: number, right: number): number {
    if (left === EMPTY || right === EMPTY) return left | right;
    const at = 2 * (this.stateCount - this.firstMerged);
    if (at === this.operands.length) this.reserve(1);
    this.operands[at] = left;
    this.operands[at + 1] = right;
    return this.stateCount++;
  }
}
