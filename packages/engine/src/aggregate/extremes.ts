import type { AggregateNode, Measure } from '@featureloom/core/internal';
import { NumberColumn, type Column } from '../columns/column.js';
import { extentOf } from '../columns/extent.js';
import type { KernelContext } from '../context.js';
import { evaluate } from '../expression/evaluate.js';
import type { Relation } from '../tables/relation.js';

/**
 * The measures, if all are the least or the greatest number of a whole table. Checks ask for those,
 * and a reader has often seen them already.
 */
export function wholeExtremes(
  node: AggregateNode,
  measures: readonly Measure[],
  events: Relation,
  context: KernelContext,
): Column[] | undefined {
  const isExtreme = ({ agg, categories }: Measure): boolean =>
    (agg === 'min' || agg === 'max') && categories.length === 0;
  if (node.by.length > 0 || node.cutoff.kind !== 'none' || !measures.every(isExtreme))
    return undefined;
  const columns = measures.map(({ of }) => evaluate(of, events, context));
  if (!columns.every((column) => column.kind === 'number')) return undefined;
  return columns.map(({ type, values }, index) => {
    const { least, most } = extentOf(values);
    const extreme = measures[index].agg === 'min' ? least : most;
    return new NumberColumn(type, Float64Array.of(least <= most ? extreme : NaN));
  });
}
