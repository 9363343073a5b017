import { allocateIntegers } from '../columns/allocate.js';
import { EMPTY, type MergeProgram } from './merge-program.js';
import type { Ranges, Reveal } from './ranges.js';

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
  const nodes = allocateIntegers(2 * firstLeaf);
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
