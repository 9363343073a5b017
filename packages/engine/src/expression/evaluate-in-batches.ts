import { childrenOf, type TypedExpression } from '@featureloom/core/internal';
import { allocateFloats } from '../columns/allocate.js';
import { BATCH_ROWS } from '../columns/batches.js';
import { NumberColumn, type Column, type NumberType } from '../columns/column.js';
import type { KernelContext } from '../context.js';
import { withPool } from '../loops/pool.js';
import { BlockLoader } from '../reduce/block.js';
import { formulaOf, leavesOf } from '../reduce/formula.js';
import type { Relation } from '../tables/relation.js';
import { evaluate } from './evaluate.js';

/** `evaluate`, but a formula of several operations goes batch by batch, so that its steps take no memory. */
export function evaluateInBatches(
  node: TypedExpression,
  input: Relation,
  context: KernelContext,
): Column {
  const { rowCount } = input;
  const leaves = leavesOf(node);
  const isNested = leaves.length > 0 && childrenOf(node).some((child) => !leaves.includes(child));
  if (
    !isNested ||
    rowCount <= BATCH_ROWS ||
    !leaves.every(({ kind }) => kind === 'column' || kind === 'literal')
  )
    return evaluate(node, input, context);
  const columns: Column[] = [];
  const formula = formulaOf(node, (leaf) => columns.push(evaluate(leaf, input, context)) - 1);
  if (!columns.every((column) => column.kind === 'number')) return evaluate(node, input, context);
  const loader = new BlockLoader([...columns.map(({ values }) => values), formula], context.zone);
  const results = allocateFloats(rowCount);
  for (let first = 0; first < rowCount; first += BATCH_ROWS) {
    const end = Math.min(rowCount, first + BATCH_ROWS);
    withPool(() => results.set(loader.load(first, end).at(-1)!, first));
  }
  return new NumberColumn(node.type as NumberType, results);
}
