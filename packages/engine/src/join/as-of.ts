import {
  FeatureloomError,
  addDuration,
  formatInstant,
  scaleDuration,
} from '@featureloom/core/internal';
import type { AsOf, TypedExpression } from '@featureloom/core/internal';
import { floatsOf } from '../columns/build.js';
import { takeFloats } from '../columns/take.js';
import type { KernelContext } from '../context.js';
import { evaluate } from '../expression/evaluate.js';
import type { Buckets } from '../keys/buckets.js';
import { firstAtLeast } from '../keys/key-codes.js';
import type { MatchedKeys } from '../keys/match-keys.js';
import { sortByGroupAndTime } from '../keys/sort-by-time.js';
import type { Relation } from '../tables/relation.js';

export interface JoinSides {
  readonly left: Relation;
  readonly right: Relation;
  readonly keys: MatchedKeys;
  /** A right row's key, for a message. */
  describe(row: number): string;
}

/** The right rows in order of key and time, with their times in that order. */
interface Versions extends Buckets {
  readonly from: Float64Array;
  readonly to?: Float64Array;
}

/** For each left row, the right row that held at its moment, or −1. */
export function matchAsOf(asOf: AsOf, sides: JoinSides, context: KernelContext): Int32Array {
  const timesOf = (time: TypedExpression, side: Relation): Float64Array =>
    floatsOf(evaluate(time, side, context));
  const moments = timesOf(asOf.leftTime, sides.left);
  const validTo = asOf.validTo && timesOf(asOf.validTo, sides.right);
  const versions = sortVersions(sides.keys, timesOf(asOf.rightTime, sides.right), validTo);
  checkVersions(versions, sides);
  const { order, starts, from, to } = versions;
  const back = asOf.tolerance && scaleDuration(asOf.tolerance, -1);
  const matches = new Int32Array(moments.length).fill(-1);
  for (let row = 0; row < moments.length; row++) {
    const key = sides.keys.left[row];
    const moment = moments[row];
    if (key < 0 || moment !== moment) continue;
    let after = firstAtLeast(from, moment, starts[key], starts[key + 1]);
    if (asOf.inclusive && after < starts[key + 1] && from[after] === moment) after++;
    const latest = after - 1;
    if (latest < starts[key] || (to && to[latest] <= moment)) continue;
    if (!back || from[latest] >= addDuration(moment, back, context.zone))
      matches[row] = order[latest];
  }
  return matches;
}

function sortVersions(keys: MatchedKeys, from: Float64Array, to?: Float64Array): Versions {
  const holds = (row: number): boolean => from[row] === from[row] && !(to && to[row] <= from[row]);
  const codes = keys.right.map((code, row) => (holds(row) ? code : -1));
  const sortable = from.map((time) => (time === time ? time : Infinity));
  const { order, starts } = sortByGroupAndTime(codes, keys.count, sortable);
  return { order, starts, from: takeFloats(from, order), to: to && takeFloats(to, order) };
}

function checkVersions({ order, from, to }: Versions, sides: JoinSides): void {
  for (let index = 1; index < order.length; index++) {
    const row = order[index];
    if (sides.keys.right[row] !== sides.keys.right[order[index - 1]]) continue;
    if (to ? to[index - 1] <= from[index] : from[index - 1] < from[index]) continue;
    const problem = `Two rows of the right table hold at ${formatInstant(from[index])}`;
    const key = sides.describe(row);
    throw new FeatureloomError('DUPLICATE_KEY', key ? `${problem} for ${key}` : problem, {
      fix: to ? 'End each range before the next begins.' : 'Keep one row for each key and time.',
    });
  }
}
