// Nodes that SQL cannot express pass through the in-process engine, a batch at a time.
import {
  childrenOf,
  exactField,
  neededColumns,
  printWarning,
  scanNode,
  selectNode,
  unusedName,
  withFields,
  type DeriveNode,
  type FilterNode,
  type Plan,
  type PlanNode,
  type RunOptions,
  type Schema,
  type SeriesNode,
  type TypedCall,
  type TypedExpression,
} from '@featureloom/core/internal';
import { MemoryEngine } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { compilePlan, type CompileOptions } from '../compile.js';
import type { Dialect } from '../dialect.js';
import { writerOf } from '../expression/functions.js';
import type { SqlSession, StagedTable } from '../session.js';
import { wholeGroups } from './batches.js';

export type LocalNode = SeriesNode | DeriveNode | FilterNode;

/** What a dialect cannot express of a node's needed columns, if anything. */
export function beyondSql(
  node: PlanNode,
  needed: ReadonlySet<string>,
  dialect: Dialect,
): string | undefined {
  if (node.kind === 'series') return node.operation.kind;
  const lacking = (value: TypedExpression): TypedCall[] =>
    value.kind === 'call' && !writerOf(value, dialect)
      ? [value]
      : childrenOf(value).flatMap(lacking);
  const values =
    node.kind === 'derive'
      ? node.columns.filter(({ name }) => needed.has(name)).map(({ value }) => value)
      : node.kind === 'filter'
        ? [node.condition]
        : [];
  const call = values.flatMap(lacking).at(0);
  return call && `this use of ${call.name}()`;
}

/** Computes a node here, and hands its rows back to the database. */
export async function stageNode(
  session: SqlSession,
  { root, timeZone }: Plan,
  node: LocalNode,
  compiling: CompileOptions,
  options: RunOptions,
): Promise<StagedTable> {
  const needed = neededColumns(root);
  const isSummary = node.kind === 'series' && node.operation.kind === 'autocorrelation';
  const by = node.kind === 'series' ? node.by : undefined;
  const rowNumber = isSummary ? undefined : unusedName(node.schema, 'row number');
  const input = selectNode(node.input, [...needed.get(node.input)!]);
  const query = compilePlan(
    { root: input, timeZone },
    { ...compiling, sortBy: by ?? [], rowNumber },
  );
  const local = overBatch(node, query.schema, needed.get(node)!);
  const batches = wholeGroups(session.batches(query, options), query.schema, by);
  const results = runBatches({ root: local, timeZone }, batches, options);
  const staged = await session.stage(local.schema, results, options);
  const stored = (name: string): string =>
    staged.columns?.get(name) ?? session.dialect.identifier(name);
  const order = (rowNumber ? [rowNumber] : (by ?? [])).map(stored);
  return { from: staged.from, columns: staged.columns, order, drop: () => staged.drop() };
}

/** The node, reading a batch of the given columns and passing them on. */
function overBatch(node: LocalNode, batch: Schema, needed: ReadonlySet<string>): PlanNode {
  const input = scanNode('batch', batch);
  if (node.kind === 'filter') return { ...node, input, schema: batch };
  const adding = (columns: readonly { name: string }[]): Schema =>
    withFields(
      batch,
      columns.map(({ name }) => exactField(node.schema, name)!),
    );
  if (node.kind === 'derive') {
    const columns = node.columns.filter(({ name }) => needed.has(name));
    return { ...node, input, columns, schema: adding(columns) };
  }
  const keepsRows = node.operation.kind === 'decomposition';
  return { ...node, input, schema: keepsRows ? adding(node.columns) : node.schema };
}

async function* runBatches(
  plan: Plan,
  batches: AsyncIterable<ColumnTable>,
  { signal, onWarning = printWarning }: RunOptions,
): AsyncGenerator<ColumnTable> {
  // Each batch would repeat a kind of warning, so they are given once, at the end.
  const messages = new Map<string, string>();
  const repeated = new Set<string>();
  for await (const batch of batches) {
    yield await new MemoryEngine(new Map([['batch', batch]])).run(plan, {
      signal,
      onWarning: ({ code, message }) =>
        messages.has(code) ? repeated.add(code) : messages.set(code, message),
    });
  }
  for (const [code, message] of messages) {
    onWarning({
      code,
      message: repeated.has(code) ? `${message} Later rows have more such cases.` : message,
    });
  }
}
