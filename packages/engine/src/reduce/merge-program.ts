/** The state of no events. */
export const EMPTY = 0;

/**
 * A list of merges that leads from events to answers. It is planned once, without looking at any
 * value, and then run for every statistic. State 0 is empty, event i has state i + 1, and each step
 * makes the next state. Nothing is ever subtracted, so a value that left a window leaves no trace.
 */
export class MergeProgram {
  /** The two states of each step, side by side. */
  operands = new Int32Array(256);
  stepCount = 0;
  /** The state that the first step makes. */
  firstMerged = 1;

  get stateCount(): number {
    return this.firstMerged + this.stepCount;
  }

  reset(eventCount: number): void {
    this.firstMerged = eventCount + 1;
    this.stepCount = 0;
  }

  merge(left: number, right: number): number {
    if (left === EMPTY || right === EMPTY) return left + right;
    const step = this.stepCount++;
    if (2 * step === this.operands.length) this.#grow();
    this.operands[2 * step] = left;
    this.operands[2 * step + 1] = right;
    return this.firstMerged + step;
  }

  #grow(): void {
    const grown = new Int32Array(this.operands.length * 2);
    grown.set(this.operands);
    this.operands = grown;
  }
}
