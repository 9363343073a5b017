import {
  TimeZone,
  countNode,
  neededColumns,
  nodesOf,
  printWarning,
  scannedColumns,
  type Plan,
  type PlanNode,
  type RunOptions,
  type Schema,
  type Value,
  type WarningHandler,
} from '@featureloom/core/internal';
import { rowsOf } from '@featureloom/engine/internal';
import { compilePlan, type CompileOptions } from '../compile.js';
import { explainFault } from '../faults.js';
import type { SqlQuery, SqlSession, StagedTable } from '../session.js';
import type { SqlSource } from '../source.js';
import { collect } from './batches.js';
import { checkGrowth } from './check-growth.js';
import { matchChecks } from './empty-joins.js';
import { castCheck } from './failed-casts.js';
import { beyondSql, stageNode, type LocalNode } from './local-nodes.js';

export interface QueryOptions extends RunOptions {
  /** Sorts the rows by these columns instead. With none they come in any order, which saves a sort. */
  readonly sortBy?: readonly string[];
}

const WIDE_RESULT_COLUMNS = 500;

/** Fitting runs many plans over the same nodes and casts, whose warnings are due once. */
const warnedParts = new WeakMap<SqlSession, WeakSet<object>>();

const measuredNodes = new WeakMap<SqlSession, WeakSet<PlanNode>>();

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
    const measured = measuredNodes.get(session) ?? new WeakSet();
    measuredNodes.set(session, measured);
    const firstRow: Inspection['firstRow'] = (root) =>
      firstRowOf(session, { ...plan, root }, compiling, options);
    for (const node of nodesOf(plan.root)) {
      if (!measured.has(node)) await checkGrowth(node, firstRow, new TimeZone(plan.timeZone));
      measured.add(node);
      const work = beyondSql(node, needed.get(node)!, session.dialect);
      if (!work) continue;
      if (!warned.has(node)) warnOfStreaming(work, options);
      warned.add(node);
      computed.set(node, await stageNode(session, plan, node as LocalNode, compiling, options));
    }
    const inspection: Inspection = {
      root: plan.root,
      warned,
      firstRow,
      onWarning: options.onWarning ?? printWarning,
    };
    await warnOfEmptyJoins(inspection);
    await warnOfFailedCasts(inspection, computed);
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
  return compilePlan({ root: countNode(root), timeZone }, compiling);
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

/** Asks small questions of a plan's nodes, for the warnings that a database does not give. */
interface Inspection {
  readonly root: PlanNode;
  readonly warned: WeakSet<object>;
  /** The first row of a node in any order, if it has one. */
  readonly firstRow: (node: PlanNode) => Promise<readonly Value[] | undefined>;
  readonly onWarning: WarningHandler;
}

async function firstRowOf(
  session: SqlSession,
  plan: Plan,
  compiling: CompileOptions,
  { signal }: RunOptions,
): Promise<readonly Value[] | undefined> {
  const query = compilePlan(plan, { ...compiling, sortBy: [], limit: 1 });
  // A query for no columns selects a constant.
  const schema: Schema =
    query.schema.length > 0 ? query.schema : [{ name: 'row', type: 'integer' }];
  return rowsOf(await collect(session, { ...query, schema }, { signal })).at(0);
}

async function warnOfEmptyJoins({ root, warned, firstRow, onWarning }: Inspection): Promise<void> {
  for (const { node, matches, inputs, warning } of matchChecks(root)) {
    if (warned.has(node)) continue;
    let isDue = !(await firstRow(matches));
    for (const input of inputs) isDue &&= (await firstRow(input)) !== undefined;
    if (isDue) onWarning(warning);
    warned.add(node);
  }
}

async function warnOfFailedCasts(
  { root, warned, firstRow, onWarning }: Inspection,
  streamed: ReadonlyMap<PlanNode, unknown>,
): Promise<void> {
  for (const [node, needed] of neededColumns(root)) {
    // A streamed node has given its own warnings.
    const check = streamed.has(node) ? undefined : castCheck(node, needed, warned);
    if (!check) continue;
    for (const warning of check.warningsFor((await firstRow(check.examples))!)) onWarning(warning);
  }
}
