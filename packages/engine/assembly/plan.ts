// These add steps to a merge program: see src/reduce/merge-program.ts. `next` is the state that the
// next step makes, and `slots` the address at which state 0 would have its operands. Each gives the new `next`.
import { advance, float, integer, setInteger } from './access';

const EMPTY = 0;

/** The state of both, which is `next` if that takes a step. Finding that out takes no branch. */
function merge(slots: usize, next: i32, left: i32, right: i32): i32 {
  const slot = slots + ((<usize>next) << 3);
  store<i32>(slot, left);
  store<i32>(slot, right, 4);
  // All bits are set where neither is empty.
  const isStep = (-left & -right) >> 31;
  return (next & isStep) | ((left | right) & ~isStep);
}

function slotsOf(operands: usize, firstMerged: i32): usize {
  return operands - ((<usize>firstMerged) << 3);
}

/**
 * Plans ranges that slide, in a constant number of merges per event and query (two stacks). A range
 * is split at a pivot into a part before it and a part after it, and both parts grow from the pivot
 * as far as they are asked for. When a range no longer holds the pivot, its end becomes the new one.
 *
 * Where queries are far apart, it is cheaper to go on from the answers of a narrower window with the
 * same ends, if there is one. Gives −1 where the states might pass `limit`.
 */
export function planSliding(
  operands: usize,
  answers: usize,
  /** At i, the state from event i up to the pivot, or from the pivot up to i. */
  partials: usize,
  queries: usize,
  from: usize,
  to: usize,
  narrowerFrom: usize,
  narrowerAnswers: usize,
  count: i32,
  firstMerged: i32,
  next: i32,
  limit: i32,
): i32 {
  const slots = slotsOf(operands, firstMerged);
  let pivot = 0;
  let lowest = 0;
  let highest = 0;
  for (let query = 0, lastEnd = 0; query < count; query++) {
    const start = integer(from, query);
    const end = integer(to, query);
    const row = integer(queries, query);
    // Widening takes a merge for each event of the gap, and sliding two for each new event.
    const gap = narrowerFrom ? min(integer(narrowerFrom, query), end) - start : -1;
    const widens = gap >= 0 && gap <= 2 * (end - lastEnd);
    let state = EMPTY;
    lastEnd = end;
    if (end - start >= limit - next - 1) return -1;
    if (start < end && widens) {
      state = integer(narrowerAnswers, row);
      for (let event = start + gap; event > start; event--) {
        state = merge(slots, next, event, state);
        next += <i32>(state === next);
      }
    } else if (start < end) {
      if (start >= pivot || end < pivot) {
        pivot = lowest = highest = end;
        setInteger(partials, pivot, EMPTY);
      }
      for (state = integer(partials, lowest); lowest > start; lowest--) {
        state = merge(slots, next, lowest, state);
        next += <i32>(state === next);
        setInteger(partials, lowest - 1, state);
      }
      for (state = integer(partials, highest); highest < end; highest++) {
        state = merge(slots, next, state, highest + 1);
        next += <i32>(state === next);
        setInteger(partials, highest + 1, state);
      }
      state = merge(slots, next, integer(partials, start), integer(partials, end));
      next += <i32>(state === next);
    }
    setInteger(answers, row, state);
  }
  return next;
}

/** Moves the events at or after an edge on by `stride` cells. */
export function advancePast(cellOf: usize, times: usize, count: i32, edge: f64, stride: i32): void {
  for (let event = 0; event < count; event++) {
    advance(cellOf, event, stride & -(<i32>(float(times, event) >= edge)));
  }
}

/** Merges the events that `order` lists into their cells. */
export function mergeIntoCells(
  operands: usize,
  cells: usize,
  cellOf: usize,
  order: usize,
  count: i32,
  firstMerged: i32,
  next: i32,
): i32 {
  const slots = slotsOf(operands, firstMerged);
  for (let event = 0; event < count; event++) {
    const cell = integer(cellOf, integer(order, event));
    const state = merge(slots, next, integer(cells, cell), event + 1);
    next += <i32>(state === next);
    setInteger(cells, cell, state);
  }
  return next;
}

/** Merges into each query's answer the cell of its group. */
export function mergeCells(
  operands: usize,
  answers: usize,
  cells: usize,
  queryGroups: usize,
  count: i32,
  firstMerged: i32,
  next: i32,
): i32 {
  const slots = slotsOf(operands, firstMerged);
  for (let query = 0; query < count; query++) {
    const cell = integer(cells, integer(queryGroups, query));
    const state = merge(slots, next, integer(answers, query), cell);
    next += <i32>(state === next);
    setInteger(answers, query, state);
  }
  return next;
}
