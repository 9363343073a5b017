import { scratchOf, type Loop } from '../scratch.js';
import { EMPTY, program } from './merge-program.js';
import type { Ranges } from './ranges.js';

interface Buffers extends Record<
  'queries' | 'from' | 'to' | 'narrowerFrom' | 'answers',
  Int32Array
> {
  /** At i, the state from event i up to the pivot, or from the pivot up to i. */
  readonly partials: Int32Array;
}

const scratchFor = scratchOf((queryCount: number, positionCount: number): Buffers => ({
  queries: new Int32Array(queryCount),
  from: new Int32Array(queryCount),
  to: new Int32Array(queryCount),
  narrowerFrom: new Int32Array(queryCount),
  answers: new Int32Array(queryCount),
  partials: new Int32Array(positionCount),
}));

/**
 * Plans ranges that slide, in a constant number of merges per event and query (two stacks). A range
 * is split at a pivot into a part before it and a part after it, and both parts grow from the pivot
 * as far as they are asked for. When a range no longer holds the pivot, its end becomes the new one.
 *
 * Where queries are far apart, it is cheaper to go on from the answers of a `narrower` window with
 * the same ends.
 */
export function planSliding(
  { queries, from, to }: Ranges,
  answers: Int32Array,
  narrower?: { readonly from: Int32Array; readonly answers: Int32Array },
): void {
  const scratch = scratchFor(queries.length, program.firstMerged);
  const { buffers } = scratch;
  buffers.queries.set(queries);
  buffers.from.set(from);
  buffers.to.set(to);
  if (narrower) {
    buffers.narrowerFrom.set(narrower.from);
    buffers.answers.set(narrower.answers);
  }
  scratch.bind(planQueries)(queries.length, narrower !== undefined);
  answers.set(buffers.answers.subarray(0, queries.length));
}

const planQueries: Loop<Buffers, (count: number, widens: boolean) => void> =
  ({ queries, from, to, narrowerFrom, answers, partials }) =>
  (count, widens) => {
    let pivot = 0;
    let lowest = 0;
    let highest = 0;
    for (let query = 0; query < count; query++) {
      const start = from[query];
      const end = to[query];
      const row = queries[query];
      if (start >= end) {
        answers[row] = EMPTY;
        continue;
      }
      // Widening takes a merge for each event of the gap, and sliding two for each new event.
      const gap = widens ? Math.min(narrowerFrom[query], end) - start : -1;
      if (gap >= 0 && gap <= 2 * (end - (query > 0 ? to[query - 1] : 0))) {
        let state = answers[row];
        for (let event = start + gap; event > start; event--) state = program.merge(event, state);
        answers[row] = state;
        continue;
      }
      if (start >= pivot || end < pivot) {
        pivot = lowest = highest = end;
        partials[pivot] = EMPTY;
      }
      for (; lowest > start; lowest--)
        partials[lowest - 1] = program.merge(lowest, partials[lowest]);
      for (; highest < end; highest++) {
        partials[highest + 1] = program.merge(partials[highest], highest + 1);
      }
      answers[row] = program.merge(partials[start], partials[end]);
    }
  };
