import { aggregateNode, column, countNode, inputsOf, unusedName } from '@featureloom/core/internal';
import type { AggregateNode, PlanNode, WindowNode } from '@featureloom/core/internal';
import { gathersValues } from '../aggregate/formulas/formulas.js';
import type { Density } from '../nodes/compilation.js';
import type { FirstRow, SqlSession } from '../session.js';
import { aggregationsOf, beyondSql } from './beyond-sql.js';
import { pairedColumns, pairsPerRow } from './crowding.js';
import { columnsRead } from './local-plan.js';
import { FEW_CUTOFFS, MOST_PAIRS_PER_ROW, WIDE_COLUMNS } from './sizes.js';

export type Way =
  | { readonly kind: 'sql'; readonly density?: Density }
  /**
   * Through this process. `lacked` is what SQL cannot express, for the warning. With `rowCounts`, one
   * for each input, all rows fit in one batch.
   */
  | { readonly kind: 'stream'; readonly lacked?: string; readonly rowCounts?: readonly number[] };

export interface WayQuestion {
  readonly session: SqlSession;
  readonly needed: ReadonlySet<string>;
  readonly timeZone: string;
  readonly firstRow: FirstRow;
}

/** Where a node is computed. Whichever it is, the time is near-linear in a key's events. */
export async function chooseWay(node: PlanNode, question: WayQuestion): Promise<Way> {
  const { session, needed, timeZone, firstRow } = question;
  const lacked = beyondSql(node, needed, session.dialect);
  if (session.workspace) return besideKernels(node, lacked, question);
  if (lacked) return { kind: 'stream', lacked };
  const paired = pairedColumns(node, needed, timeZone);
  if (paired.length === 0) return { kind: 'sql' };
  if (await hasFewCutoffs(node, firstRow)) return { kind: 'sql', density: 'sparse' };
  const reach = paired.reduce((most, own) => Math.max(most, own.reach), 0);
  const pairs = await pairsPerRow(node as AggregateNode | WindowNode, reach, firstRow);
  if (paired.every(({ hasRunningForm }) => hasRunningForm))
    return {
      kind: 'sql',
      density: pairs > MOST_PAIRS_PER_ROW.againstTotals ? 'crowded' : undefined,
    };
  if (pairs <= MOST_PAIRS_PER_ROW.againstStreaming) return { kind: 'sql' };
  return {
    kind: 'stream',
    lacked: 'these aggregates in linear time for a key with so many events',
  };
}

/** It asks only the table of cutoffs, which is mostly far smaller than that of events. */
async function hasFewCutoffs(node: PlanNode, firstRow: FirstRow): Promise<boolean> {
  if (node.kind !== 'aggregate' || node.cutoff.kind !== 'table' || node.by.length === 0)
    return false;
  const { table, keys } = node.cutoff;
  const by = [...new Set(keys.map(({ left }) => left))];
  return (await largestKey({ input: table, by }, firstRow)) <= FEW_CUTOFFS;
}

async function besideKernels(
  node: PlanNode,
  lacked: string | undefined,
  { session, needed, firstRow }: WayQuestion,
): Promise<Way> {
  if (!lacked && !gainsFromKernels(node, needed)) return { kind: 'sql' };
  const { cells } = session.workspace!;
  const widths = columnsRead(node, needed).map(({ length }) => Math.max(1, length));
  const rowCounts: number[] = [];
  for (const input of inputsOf(node))
    rowCounts.push(Number((await firstRow(countNode(input)))![0]));
  if (rowCounts.reduce((total, rows, index) => total + rows * widths[index], 0) <= cells)
    return { kind: 'stream', lacked, rowCounts };
  // The kernels need all of a key's events at once, which SQL may not.
  const maySpill = !lacked && spillsInSql(node as AggregateNode | WindowNode, needed);
  if (
    maySpill &&
    (await largestKey(node as AggregateNode | WindowNode, firstRow)) * widths[0] > cells
  )
    return { kind: 'sql' };
  return { kind: 'stream', lacked };
}

/** A plain grouping is as quick in the database, and a user's own SQL is used where it is linear. */
function gainsFromKernels(node: PlanNode, needed: ReadonlySet<string>): boolean {
  if (node.kind === 'window') return node.columns.some(({ name }) => needed.has(name));
  if (node.kind !== 'aggregate') return false;
  const aggregations = aggregationsOf(node, needed);
  if (node.cutoff.kind !== 'table' && aggregations.some(({ agg }) => typeof agg !== 'string'))
    return false;
  return aggregations.length > 0 && (node.cutoff.kind !== 'none' || !spillsInSql(node, needed));
}

function spillsInSql(node: AggregateNode | WindowNode, needed: ReadonlySet<string>): boolean {
  const aggregations = aggregationsOf(node, needed);
  const isSliding = node.kind === 'window' || node.cutoff.kind === 'table';
  if (aggregations.length >= WIDE_COLUMNS || (isSliding && 'knownAt' in node)) return false;
  const isDistinct = (agg: unknown): boolean =>
    agg === 'countDistinct' || agg === 'approxCountDistinct';
  return aggregations.every((own) => !gathersValues(own) || (!isSliding && isDistinct(own.agg)));
}

async function largestKey(
  { input, by }: Pick<AggregateNode, 'input' | 'by'>,
  firstRow: FirstRow,
): Promise<number> {
  const name = unusedName(input.schema, 'rows');
  const counts = aggregateNode(input, { by, measures: [{ name, aggregation: { agg: 'count' } }] });
  const measures = [{ name, aggregation: { agg: 'max', of: column(name) } as const }];
  return Number((await firstRow(aggregateNode(counts, { measures })))![0]);
}
