import { EMPTY } from './merge-program.js';
import type { MergeProgram } from './merge-program.js';
import type { Ranges, Reveal } from './ranges.js';

/**
 * Plans ranges that slide, in a constant number of merges per event and query (two stacks). A range
 * is split at a pivot into a part before it and a part after it, and both parts grow from the pivot
 * as far as they are asked for. When a range no longer holds the pivot, its end becomes the new one.
 *
 * `partials` has room for each event and one more: at i it holds the state from i up to the pivot,
 * or from the pivot up to i. Where queries are far apart, it is cheaper to go on from the answers of
 * a `narrower` window with the same ends.
 */
export function planSliding(
  program: MergeProgram,
  { queries, from, to }: Ranges,
  partials: Int32Array,
  answers: Int32Array,
  narrower?: { readonly from: Int32Array; readonly answers: Int32Array },
): void {
  let pivot = 0;
  let lowest = 0;
  let highest = 0;
  for (let query = 0; query < queries.length; query++) {
    const start = from[query];
    const end = to[query];
    if (start >= end) {
      answers[queries[query]] = EMPTY;
      continue;
    }
    const gap = narrower ? Math.min(narrower.from[query], end) - start : -1;
    if (gap >= 0 && gap <= 2 * (end - (query > 0 ? to[query - 1] : 0))) {
      let state = narrower!.answers[queries[query]];
      for (let event = start + gap; event > start; event--) state = program.merge(event, state);
      answers[queries[query]] = state;
      continue;
    }
    if (start >= pivot || end < pivot) {
      pivot = lowest = highest = end;
      partials[pivot] = EMPTY;
    }
    for (; lowest > start; lowest--) partials[lowest - 1] = program.merge(lowest, partials[lowest]);
    for (; highest < end; highest++) {
      partials[highest + 1] = program.merge(partials[highest], highest + 1);
    }
    answers[queries[query]] = program.merge(partials[start], partials[end]);
  }
}

const STALE = -1;
const LONGEST_WALK = 32;

/**
 * Plans ranges whose events become known in another order than they happened, with a tree of merges
 * over the events. A node is planned again only when it is asked for after a change below it.
 */
export function planRevealed(
  program: MergeProgram,
  { queries, from, to }: Ranges,
  reveal: Reveal,
  answers: Int32Array,
): void {
  const firstLeaf = reveal.order.length;
  const nodes = new Int32Array(2 * firstLeaf);
  const stateOf = (node: number): number => {
    if (nodes[node] === STALE)
      nodes[node] = program.merge(stateOf(2 * node), stateOf(2 * node + 1));
    return nodes[node];
  };
  let revealed = 0;
  for (let query = 0; query < queries.length; query++) {
    for (; revealed < reveal.upTo[query]; revealed++) {
      const event = reveal.order[revealed];
      nodes[firstLeaf + event] = event + 1;
      for (let node = (firstLeaf + event) >> 1; node > 0 && nodes[node] !== STALE; node >>= 1) {
        nodes[node] = STALE;
      }
    }
    let state = EMPTY;
    let low = firstLeaf + from[query];
    let high = firstLeaf + to[query];
    if (high - low <= LONGEST_WALK)
      for (; low < high; low++) state = program.merge(state, nodes[low]);
    for (; low < high; low >>= 1, high >>= 1) {
      if (low & 1) state = program.merge(state, stateOf(low++));
      if (high & 1) state = program.merge(state, stateOf(--high));
    }
    answers[queries[query]] = state;
  }
}
