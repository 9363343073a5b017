import { aggregateNode } from '@featureloom/core/internal';
import { neededColumns, nodesOf, printWarning, scannedColumns } from '@featureloom/core/internal';
import type { Plan, PlanNode, RunOptions } from '@featureloom/core/internal';
import { rowsOf } from '@featureloom/engine/internal';
import { compilePlan } from '../compile.js';
import type { CompileOptions } from '../compile.js';
import { explainFault } from '../faults.js';
import type { SqlQuery, SqlSession, StagedTable } from '../session.js';
import type { SqlSource } from '../source.js';
import { collect } from './batches.js';
import { matchChecks } from './empty-joins.js';
import { castCheck } from './failed-casts.js';
import { beyondSql, stageNode } from './local-nodes.js';
import type { LocalNode } from './local-nodes.js';

export interface QueryOptions extends RunOptions {
  /** Sorts the rows by these columns instead. With none they come in any order, which saves a sort. */
  readonly sortBy?: readonly string[];
}

const WIDE_RESULT_COLUMNS = 500;

/** Fitting runs many plans over the same nodes and casts, whose warnings are due once. */
const warnedParts = new WeakMap<SqlSession, WeakSet<object>>();

/** Prepares all that a plan's query needs, gives its warnings, and lets `use` run it. */
export async function withQuery<Result>(
  session: SqlSession,
  plan: Plan,
  options: QueryOptions,
  use: (query: SqlQuery) => Promise<Result>,
): Promise<Result> {
  options.signal?.throwIfAborted();
  const computed = new Map<PlanNode, StagedTable>();
  try {
    const sources = await sourcesOf(session, plan, options);
    const compiling = { dialect: session.dialect, sources, computed };
    const needed = neededColumns(plan.root);
    const warned = warnedParts.get(session) ?? new WeakSet();
    warnedParts.set(session, warned);
    for (const node of nodesOf(plan.root)) {
      const work = beyondSql(node, needed.get(node)!, session.dialect);
      if (!work) continue;
      if (!warned.has(node)) warnOfStreaming(work, options);
      warned.add(node);
      computed.set(node, await stageNode(session, plan, node as LocalNode, compiling, options));
    }
    await warnOfEmptyJoins(session, plan, compiling, warned, options);
    await warnOfFailedCasts(session, plan, compiling, warned, options);
    const query = compilePlan(plan, { ...compiling, sortBy: options.sortBy });
    return await use({ ...query, counting: countingQuery(plan, compiling) });
  } catch (error) {
    throw explainFault(error);
  } finally {
    // A failure to tidy up must not hide the result, or the error that caused it.
    await Promise.allSettled([...computed.values()].map((table) => table.drop()));
  }
}

function countingQuery({ root, timeZone }: Plan, compiling: CompileOptions): SqlQuery | undefined {
  if (root.schema.length < WIDE_RESULT_COLUMNS) return undefined;
  const count = aggregateNode(root, {
    measures: [{ name: 'rows', aggregation: { agg: 'count' } }],
  });
  return compilePlan({ root: count, timeZone }, compiling);
}

async function sourcesOf(
  session: SqlSession,
  plan: Plan,
  options: RunOptions,
): Promise<Map<string, SqlSource>> {
  const sources = new Map<string, SqlSource>();
  for (const [table, columns] of scannedColumns(plan.root)) {
    sources.set(table, await session.source(table, columns, options));
  }
  return sources;
}

export function warnOfStreaming(work: string, { onWarning = printWarning }: RunOptions): void {
  const message = `SQL cannot express ${work}, so its rows stream through this process in batches.`;
  onWarning({ code: 'STREAMED_STEP', message });
}

async function warnOfEmptyJoins(
  session: SqlSession,
  { root, timeZone }: Plan,
  compiling: CompileOptions,
  warned: WeakSet<object>,
  { signal, onWarning = printWarning }: RunOptions,
): Promise<void> {
  const hasRows = async (node: PlanNode): Promise<boolean> => {
    const options = { ...compiling, sortBy: [], limit: 1 };
    const { sql } = compilePlan({ root: node, timeZone }, options);
    const query = { sql, schema: [{ name: 'row', type: 'integer' }] } as const;
    return (await collect(session, query, { signal })).numRows() > 0;
  };
  for (const { node, matches, inputs, warning } of matchChecks(root)) {
    if (warned.has(node)) continue;
    let isDue = !(await hasRows(matches));
    for (const input of inputs) isDue &&= await hasRows(input);
    if (isDue) onWarning(warning);
    warned.add(node);
  }
}

async function warnOfFailedCasts(
  session: SqlSession,
  { root, timeZone }: Plan,
  compiling: CompileOptions,
  warned: WeakSet<object>,
  { signal, onWarning = printWarning }: RunOptions,
): Promise<void> {
  for (const [node, needed] of neededColumns(root)) {
    // A streamed node has given its own warnings.
    const check = compiling.computed?.has(node) ? undefined : castCheck(node, needed, warned);
    if (!check) continue;
    const query = compilePlan({ root: check.examples, timeZone }, compiling);
    const [row] = rowsOf(await collect(session, query, { signal }));
    for (const warning of check.warningsFor(row)) onWarning(warning);
  }
}
