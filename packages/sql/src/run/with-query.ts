import { countNode, neededColumns, printWarning, scannedColumns } from '@featureloom/core/internal';
import type { Plan, PlanNode, RunOptions } from '@featureloom/core/internal';
import { checkMemory, rowsOf, type SlicedRows } from '@featureloom/engine/internal';
import { explainFault } from '../faults.js';
import type { SqlQuery, SqlSession } from '../session.js';
import type { SqlSource } from '../source.js';
import { WIDE_COLUMNS } from '../stream/sizes.js';
import { collect } from './batches.js';
import { matchChecks } from './empty-joins.js';
import { castCheck } from './failed-casts.js';
import { PreparedPlan, type SessionMemory } from './prepared-plan.js';
import { PlanQueries } from './queries.js';

export interface QueryOptions extends RunOptions {
  /** Sorts the rows by these columns instead. With none they come in any order, which saves a sort. */
  readonly sortBy?: readonly string[];
}

const memories = new WeakMap<SqlSession, SessionMemory>();

/**
 * Prepares all that a plan's query needs, gives its warnings, and lets `use` run it. A session with a
 * workspace may give `useRows`, which is called instead where the result is not all in the database.
 */
export async function withQuery<Result>(
  session: SqlSession,
  plan: Plan,
  options: QueryOptions,
  use: (query: SqlQuery) => Promise<Result>,
  useRows?: (rows: SlicedRows) => Promise<Result>,
): Promise<Result> {
  options.signal?.throwIfAborted();
  const memory = memories.get(session) ?? {
    measured: new WeakSet(),
    streamed: new WeakSet(),
    warned: new WeakSet(),
  };
  memories.set(session, memory);
  const sources = new Map<string, SqlSource>();
  const queries = new PlanQueries(session, plan.timeZone, sources, options);
  try {
    for (const [table, columns] of scannedColumns(plan.root))
      sources.set(table, await session.source(table, columns, options));
    const prepared = new PreparedPlan(plan.root, queries, memory, useRows !== undefined);
    await prepared.prepare();
    await warnOfEmptyJoins(plan.root, queries, memory);
    await warnOfFailedCasts(plan.root, queries, memory, prepared.local);
    return await (prepared.isDeferred
      ? useRows!(await prepared.rows())
      : use(prepared.query(options.sortBy)));
  } catch (error) {
    throw explainFault(error);
  } finally {
    // A failure to tidy up must not hide the result, or the error that caused it.
    await Promise.allSettled([...queries.computed.values()].map((table) => table.drop()));
  }
}

/** Refuses a wide result that cannot fit in memory. To count its rows takes none of its columns. */
export async function checkResultFits(
  session: SqlSession,
  plan: Plan,
  options: RunOptions,
): Promise<void> {
  const width = plan.root.schema.length;
  if (width < WIDE_COLUMNS) return;
  const counting = { ...plan, root: countNode(plan.root) };
  const counted = await withQuery(session, counting, options, (query) =>
    collect(session, query, options),
  );
  checkMemory(Number(rowsOf(counted)[0][0]), width);
}

async function warnOfEmptyJoins(
  root: PlanNode,
  { firstRow, options }: PlanQueries,
  { warned }: SessionMemory,
): Promise<void> {
  for (const { node, matches, inputs, warning } of matchChecks(root)) {
    if (warned.has(node)) continue;
    let isDue = !(await firstRow(matches));
    for (const input of inputs) isDue &&= (await firstRow(input)) !== undefined;
    if (isDue) (options.onWarning ?? printWarning)(warning);
    warned.add(node);
  }
}

async function warnOfFailedCasts(
  root: PlanNode,
  { firstRow, options }: PlanQueries,
  { warned }: SessionMemory,
  local: ReadonlySet<PlanNode>,
): Promise<void> {
  for (const [node, needed] of neededColumns(root)) {
    const check = local.has(node) ? undefined : castCheck(node, needed, warned);
    if (!check) continue;
    for (const warning of check.warningsFor((await firstRow(check.examples))!))
      (options.onWarning ?? printWarning)(warning);
  }
}
