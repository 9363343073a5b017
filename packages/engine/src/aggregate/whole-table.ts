import { quantileOf, type AggregateNode, type Measure } from '@featureloom/core/internal';
import { NumberColumn, type Column, type NumberType } from '../columns/column.js';
import { extentOf } from '../columns/extent.js';
import type { KernelContext } from '../context.js';
import { evaluate } from '../expression/evaluate.js';
import { Selection } from '../keys/selection.js';
import type { Relation } from '../tables/relation.js';

/**
 * The measures, if all are extremes or quantiles of a whole table's numbers, as checks and fitted
 * steps ask. A reader has often seen the extremes already, and quantiles need no sort.
 */
export function orderStatistics(
  node: AggregateNode,
  measures: readonly Measure[],
  events: Relation,
  context: KernelContext,
): Column[] | undefined {
  const isOfOrder = ({ agg, categories }: Measure): boolean =>
    ['min', 'max', 'median', 'percentile'].includes(agg as string) && categories.length === 0;
  if (node.by.length > 0 || node.cutoff.kind !== 'none' || !measures.every(isOfOrder))
    return undefined;
  const results: Column[] = [];
  let selection: Selection | undefined;
  for (const { agg, of, type, constants } of measures) {
    const column = evaluate(of, events, context);
    if (column.kind !== 'number') return undefined;
    const { least, most } = extentOf(column.values);
    let result = least > most ? NaN : agg === 'min' ? least : most;
    if (least <= most && agg !== 'min' && agg !== 'max') {
      if (selection?.source !== column.values) selection = new Selection(column.values);
      result = quantileOf(selection, constants?.p ?? 0.5);
    }
    results.push(new NumberColumn(type as NumberType, Float64Array.of(result)));
  }
  return results;
}
