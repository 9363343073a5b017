// Three ways to the state of each range of a sequence, for an aggregate's plain form.
import type { MergingForm } from '@featureloom/core/internal';
import type { Sequence } from './sequence.js';

export interface Summariser {
  /** The values in the state that was given last. Without any, that is no state. */
  readonly count: number;
  /** Of the shown events in `[from, to)`. It holds until the next call. */
  stateOf(from: number, to: number): unknown;
  /** Only where events start hidden. */
  show?(place: number, isShown: boolean): void;
}

/**
 * For ranges that slide, in a constant number of steps per event and query. A range is split at a
 * pivot. The states before it are all kept, and the one after it grows. Nothing is subtracted.
 */
export class TwoStacks implements Summariser {
  count = 0;
  #pivot = 0;
  /** At i, the state of the i + 1 events before the pivot. */
  #earlier: unknown[] = [];
  /** The state from the pivot up to `#end`. */
  #later: unknown;
  #end = -1;

  constructor(
    private readonly form: MergingForm,
    private readonly sequence: Sequence,
  ) {}

  stateOf(from: number, to: number): unknown {
    this.count = to - from;
    if (from === to) return undefined;
    // A range that stands alone is quickest to add up from its start.
    if (from >= this.#end || to < this.#end) this.#restart(from);
    else if (from > this.#pivot) this.#restart(to);
    this.#reachForward(to);
    if (from === this.#pivot) return this.#later;
    const earlier = this.#reachBack(from);
    return to === this.#pivot ? earlier : this.form.merge(earlier, this.#later);
  }

  #restart(pivot: number): void {
    this.#pivot = this.#end = pivot;
    if (this.#earlier.length > 0) this.#earlier = [];
    this.#later = this.form.start();
  }

  #reachForward(to: number): void {
    const { form } = this;
    const { values, times, others } = this.sequence;
    let state = this.#later;
    for (let at = this.#end; at < to; at++)
      state = form.add(state, values[at], times[at], others[at]);
    this.#later = state;
    this.#end = to;
  }

  #reachBack(from: number): unknown {
    const states = this.#earlier;
    for (let at = this.#pivot - states.length - 1; at >= from; at--) {
      const own = stateAt(this.form, this.sequence, at);
      states.push(states.length === 0 ? own : this.form.merge(own, states[states.length - 1]));
    }
    return states[this.#pivot - from - 1];
  }
}

function stateAt(form: MergingForm, { values, times, others }: Sequence, at: number): unknown {
  return form.add(form.start(), values[at], times[at], others[at]);
}

/**
 * For events that are shown and hidden in any order: a binary tree, whose leaves are the events. A
 * node is merged again only when it is asked for after a change below it.
 */
export class MergeTree implements Summariser {
  count = 0;
  readonly #firstLeaf: number;
  readonly #counts: Int32Array;
  readonly #isCurrent: Uint8Array;
  readonly #states: unknown[];
  #state: unknown;

  constructor(
    private readonly form: MergingForm,
    private readonly sequence: Sequence,
  ) {
    this.#firstLeaf = 2 ** Math.ceil(Math.log2(sequence.values.length + 1));
    this.#counts = new Int32Array(2 * this.#firstLeaf);
    this.#isCurrent = new Uint8Array(2 * this.#firstLeaf);
    this.#states = new Array<unknown>(2 * this.#firstLeaf);
  }

  show(place: number, isShown: boolean): void {
    for (let node = this.#firstLeaf + place; node > 0; node >>= 1) {
      this.#counts[node] += isShown ? 1 : -1;
      this.#isCurrent[node] = 0;
      this.#states[node] = undefined;
    }
  }

  stateOf(from: number, to: number): unknown {
    this.count = 0;
    this.#gather(1, 0, this.#firstLeaf, from, to);
    return this.#state;
  }

  /** Merges, from left to right, what a node over `[low, high)` has of the range. */
  #gather(node: number, low: number, high: number, from: number, to: number): void {
    if (this.#counts[node] === 0 || to <= low || from >= high) return;
    if (from > low || to < high) {
      this.#gather(2 * node, low, (low + high) / 2, from, to);
      return this.#gather(2 * node + 1, (low + high) / 2, high, from, to);
    }
    const state = this.#stateUnder(node);
    this.#state = this.count === 0 ? state : this.form.merge(this.#state, state);
    this.count += this.#counts[node];
  }

  #stateUnder(node: number): unknown {
    if (!this.#isCurrent[node]) this.#states[node] = this.#compute(node);
    this.#isCurrent[node] = 1;
    return this.#states[node];
  }

  #compute(node: number): unknown {
    if (node >= this.#firstLeaf) return stateAt(this.form, this.sequence, node - this.#firstLeaf);
    if (this.#counts[2 * node] === 0) return this.#stateUnder(2 * node + 1);
    const earlier = this.#stateUnder(2 * node);
    if (this.#counts[2 * node + 1] === 0) return earlier;
    return this.form.merge(earlier, this.#stateUnder(2 * node + 1));
  }
}

/** For a form that takes all values at once. Its state is those, and their times. */
export class ValueLists implements Summariser {
  count = 0;
  readonly #isShown: Uint8Array | undefined;

  constructor(
    private readonly sequence: Sequence,
    startsHidden: boolean,
  ) {
    this.#isShown = startsHidden ? new Uint8Array(sequence.values.length) : undefined;
  }

  show(place: number, isShown: boolean): void {
    this.#isShown![place] = Number(isShown);
  }

  stateOf(from: number, to: number): Float64Array[] {
    const isShown = this.#isShown;
    const lists = [this.sequence.values, this.sequence.times]
      .map((all) => all.subarray(from, to))
      .map((list) => (isShown ? list.filter((_, at) => isShown[from + at]) : list));
    this.count = lists[0].length;
    return lists;
  }
}
