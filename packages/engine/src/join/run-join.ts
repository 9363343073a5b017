import {
  FeatureloomError,
  emptyJoinWarning,
  findField,
  quote,
  rightTable,
} from '@featureloom/core/internal';
import type { JoinNode } from '@featureloom/core/internal';
import type { Column } from '../columns/column.js';
import { concatenateColumns } from '../columns/concatenate.js';
import { takeColumn } from '../columns/take.js';
import type { KernelContext } from '../context.js';
import { castColumn } from '../expression/cast.js';
import { bucketByCode } from '../keys/buckets.js';
import { describeKey, matchKeys } from '../keys/match-keys.js';
import { checkMemory } from '../memory-check.js';
import { lazyRelation, type Relation } from '../tables/relation.js';
import { matchAsOf, type JoinSides } from './as-of.js';

/** The rows of each side that make up the result. −1 is no row; no `left` is every left row once. */
interface Pairs {
  readonly left?: Int32Array;
  readonly right: Int32Array;
}

export function runJoin(
  node: JoinNode,
  left: Relation,
  right: Relation,
  context: KernelContext,
): Relation {
  const names = node.keys.map((key) => key.right);
  const sides: JoinSides = {
    left,
    right,
    keys: matchKeys(node.keys, left, right, context),
    describe: (row) => describeKey(right, names, row),
  };
  const matches = findMatches(node, sides, context);
  // A table held in the plan is a fitted step's lookup, which new rows may well miss.
  const shouldMatch = left.rowCount > 0 && node.right.kind !== 'values';
  if (shouldMatch && !matches.right.some((row) => row >= 0)) context.warn(emptyJoinWarning(node));
  const pairs = keepRows(node, matches);
  const unmatched = ['right', 'full'].includes(node.how) ? unmatchedRows(pairs, right) : undefined;
  return assemble(node, sides, pairs, unmatched, context);
}

/** The pairs of a left join. */
function findMatches(node: JoinNode, sides: JoinSides, context: KernelContext): Pairs {
  if (node.asOf) return { right: matchAsOf(node.asOf, sides, context) };
  const filters = node.how === 'semi' || node.how === 'anti';
  if (node.many && !filters) return matchMany(node, sides);
  const { left, right, count } = sides.keys;
  const rowOfKey = new Int32Array(count + 1).fill(-1);
  for (let row = 0; row < right.length; row++) {
    if (right[row] < 0) continue;
    if (rowOfKey[right[row] + 1] >= 0 && !filters) throw repeatedKey(node, sides.describe(row));
    rowOfKey[right[row] + 1] = row;
  }
  const rows = new Int32Array(left.length);
  for (let row = 0; row < left.length; row++) rows[row] = rowOfKey[left[row] + 1];
  return { right: rows };
}

function matchMany(node: JoinNode, { keys }: JoinSides): Pairs {
  const { order, starts } = bucketByCode(keys.right, keys.count);
  const matchCount = (key: number): number => (key < 0 ? 0 : starts[key + 1] - starts[key]);
  const rowCount = keys.left.reduce((total, key) => total + Math.max(1, matchCount(key)), 0);
  checkMemory(rowCount, node.schema.length);
  const left = new Int32Array(rowCount);
  const right = new Int32Array(rowCount).fill(-1);
  let next = 0;
  keys.left.forEach((key, row) => {
    if (matchCount(key) === 0) left[next++] = row;
    for (let match = 0; match < matchCount(key); match++) {
      left[next] = row;
      right[next++] = order[starts[key] + match];
    }
  });
  return { left, right };
}

function keepRows({ how }: JoinNode, pairs: Pairs): Pairs {
  if (how === 'left' || how === 'full') return pairs;
  const keepsMatches = how !== 'anti';
  const left = new Int32Array(pairs.right.length);
  const right = new Int32Array(pairs.right.length);
  let count = 0;
  for (let index = 0; index < right.length; index++) {
    left[count] = pairs.left ? pairs.left[index] : index;
    right[count] = pairs.right[index];
    count += +(pairs.right[index] >= 0 === keepsMatches);
  }
  if (count === right.length) return pairs;
  return { left: left.subarray(0, count), right: right.subarray(0, count) };
}

function unmatchedRows(pairs: Pairs, right: Relation): Int32Array {
  const rows = Int32Array.from({ length: right.rowCount }, (_, row) => row);
  for (const row of pairs.right) if (row >= 0) rows[row] = -1;
  return rows.filter((row) => row >= 0);
}

function assemble(
  node: JoinNode,
  { left, right }: JoinSides,
  pairs: Pairs,
  unmatched: Int32Array | undefined,
  context: KernelContext,
): Relation {
  const sources = new Map(node.rightColumns.map(({ name, source }) => [name, source]));
  // Feature tables that are joined to each other mostly have their rows in the same order.
  const isAligned =
    pairs.right.length === right.rowCount && pairs.right.every((row, index) => row === index);
  const paired = (name: string): Column => {
    const own = sources.has(name) && right.column(sources.get(name)!);
    if (own) return isAligned ? own : takeColumn(own, pairs.right);
    return pairs.left ? takeColumn(left.column(name), pairs.left) : left.column(name);
  };
  if (!unmatched) return lazyRelation(node.schema, pairs.right.length, paired);
  return lazyRelation(node.schema, pairs.right.length + unmatched.length, (name) => {
    const source = sources.get(name) ?? node.keys.find((key) => key.left === name)?.right;
    const rest =
      source === undefined
        ? takeColumn(left.column(name), new Int32Array(unmatched.length).fill(-1))
        : takeColumn(right.column(source), unmatched);
    const { type } = findField(node.schema, name);
    const parts = [paired(name), rest].map((part) => castColumn(part, type, quote(name), context));
    return concatenateColumns(type, parts);
  });
}

function repeatedKey(node: JoinNode, key: string): FeatureloomError {
  return new FeatureloomError('DUPLICATE_KEY', `The key ${key} occurs twice`, {
    place: rightTable(node),
    fix: 'Keep one row for each key, or set "many: true" to repeat the left rows.',
  });
}
