import type { SeriesNode } from '@featureloom/core/internal';
import { NumberColumn } from '../columns/column.js';
import type { KernelContext } from '../context.js';
import { checkMemory } from '../memory-check.js';
import { lazyRelation, takeRows, type Relation } from '../tables/relation.js';
import { TableSeries } from './table-series.js';

/** Splits a table into its series, and hands them to the kernel that the node brings. */
export function runSeries(node: SeriesNode, input: Relation, context: KernelContext): Relation {
  const set = new TableSeries(node, input, context);
  const isSummary = node.operation.kind === 'autocorrelation';
  const rows = isSummary
    ? takeRows(
        input,
        Int32Array.from(set.all, ({ keyRow }) => keyRow),
      )
    : input;
  checkMemory(rows.rowCount, node.columns.length);
  const columns = node.kernel(set, context.warn);
  const made = new Map(node.columns.map(({ name }, index) => [name, columns[index]]));
  return lazyRelation(node.schema, rows.rowCount, (name) =>
    made.has(name) ? new NumberColumn('float', made.get(name)!) : rows.column(name),
  );
}
