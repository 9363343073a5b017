import { loop, temporaryIntegers, type Temporary } from '../loops/call-loop.js';
import type { MergeProgram } from './merge-program.js';
import type { Ranges } from './ranges.js';

type Written = [operands: Int32Array, answers: Int32Array, partials: Temporary];
type Asked = [queries: Int32Array, from: Int32Array, to: Int32Array];
type Narrower = [from: Int32Array | 0, answers: Int32Array | 0];
type Counts = [count: number, firstMerged: number, next: number, limit: number];

const plan = loop<[...Written, ...Asked, ...Narrower, ...Counts]>('planSliding', 2);

/** Plans ranges that slide. It may go on from the answers of a `narrower` window with the same ends. */
export function planSliding(
  program: MergeProgram,
  { queries, from, to }: Ranges,
  answers: Int32Array,
  narrower?: { readonly from: Int32Array; readonly answers: Int32Array },
): void {
  const { firstMerged, stateCount } = program;
  const partials = temporaryIntegers(firstMerged);
  const earlier: Narrower = [narrower?.from ?? 0, narrower?.answers ?? 0];
  // That is enough unless ranges move back.
  for (let room = 3 * firstMerged + queries.length, next = -1; next < 0; room *= 4) {
    program.reserve(room);
    const counts: Counts = [queries.length, firstMerged, stateCount, program.limit];
    next = plan(program.operands, answers, partials, queries, from, to, ...earlier, ...counts);
    program.stateCount = Math.max(next, stateCount);
  }
}
