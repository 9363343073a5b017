// Nodes that SQL cannot express pass through the in-process engine, a batch at a time.
import {
  childrenOf,
  columnOrigin,
  exactField,
  nameOfAggregate,
  neededColumns,
  printWarning,
  quote,
  scanNode,
  selectNode,
  unusedName,
  withFields,
  type AggregateNode,
  type DeriveNode,
  type FilterNode,
  type Plan,
  type PlanNode,
  type RunOptions,
  type Schema,
  type SeriesNode,
  type TypedCall,
  type TypedExpression,
  type WindowNode,
} from '@featureloom/core/internal';
import { MemoryEngine } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { formulaOf } from '../aggregate/formulas/formulas.js';
import { compilePlan, type CompileOptions } from '../compile.js';
import type { Dialect } from '../dialect.js';
import { writerOf } from '../expression/functions.js';
import type { SqlSession, StagedTable } from '../session.js';
import { mixesRowsAndTime } from '../window/frames.js';
import { wholeGroups } from './batches.js';
import { streamAggregate } from './local-aggregates.js';
import { BATCH, type Streaming } from './streaming.js';

type RowNode = SeriesNode | DeriveNode | FilterNode | WindowNode;
export type LocalNode = RowNode | AggregateNode;

/** What a dialect cannot express of a node's needed columns, if anything. */
export function beyondSql(
  node: PlanNode,
  needed: ReadonlySet<string>,
  dialect: Dialect,
): string | undefined {
  if (node.kind === 'series') return node.operation.kind;
  if (node.kind === 'aggregate' || node.kind === 'window') {
    const aggregations = [...needed].flatMap(
      (name) => columnOrigin({ node, name }).aggregation ?? [],
    );
    const lacked = aggregations.find((aggregation) => !formulaOf(aggregation));
    if (lacked) return `the aggregate ${quote(nameOfAggregate(lacked.agg))}`;
    const frames = node.kind === 'window' && !dialect.hasVariableFrames ? node.columns : [];
    const isMixed = frames.some(
      ({ operation }) =>
        operation.kind === 'aggregate' &&
        operation.frame.kind === 'rows' &&
        mixesRowsAndTime(operation.frame),
    );
    return isMixed ? 'a size in rows with a shift by time' : undefined;
  }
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
  plan: Plan,
  node: LocalNode,
  compiling: CompileOptions,
  options: RunOptions,
): Promise<StagedTable> {
  const streaming =
    node.kind === 'aggregate'
      ? streamAggregate(plan, node, compiling)
      : streamRows(plan, node, compiling);
  const { query, by, local, order } = streaming;
  const batches = wholeGroups(session.batches(query, options), query.schema, by);
  const results = runBatches({ ...plan, root: local }, batches, options, streaming.ignoredWarning);
  const staged = await session.stage(local.schema, results, options);
  const stored = (name: string): string =>
    staged.columns?.get(name) ?? session.dialect.identifier(name);
  return {
    from: staged.from,
    columns: staged.columns,
    order: order.map(stored),
    drop: () => staged.drop(),
  };
}

function streamRows({ root, timeZone }: Plan, node: RowNode, compiling: CompileOptions): Streaming {
  const needed = neededColumns(root);
  const isSummary = node.kind === 'series' && node.operation.kind === 'autocorrelation';
  const by = 'by' in node ? node.by : undefined;
  const rowNumber = isSummary ? undefined : unusedName(node.schema, 'row number');
  const input = selectNode(node.input, [...needed.get(node.input)!]);
  const query = compilePlan(
    { root: input, timeZone },
    { ...compiling, sortBy: by ?? [], rowNumber, keepsOrderOfTies: node.kind === 'window' },
  );
  const local = overBatch(node, query.schema, needed.get(node)!);
  return { query, by, local, order: rowNumber ? [rowNumber] : (by ?? []) };
}

/** The node, reading a batch of the given columns and passing them on. */
function overBatch(node: RowNode, batch: Schema, needed: ReadonlySet<string>): PlanNode {
  const input = scanNode(BATCH, batch);
  if (node.kind === 'filter') return { ...node, input, schema: batch };
  const adding = (columns: readonly { name: string }[]): Schema =>
    withFields(
      batch,
      columns.map(({ name }) => exactField(node.schema, name)!),
    );
  if (node.kind === 'derive' || node.kind === 'window') {
    const columns = node.columns.filter(({ name }) => needed.has(name));
    return { ...node, input, columns, schema: adding(columns) } as PlanNode;
  }
  const keepsRows = node.operation.kind === 'decomposition';
  return { ...node, input, schema: keepsRows ? adding(node.columns) : node.schema };
}

async function* runBatches(
  plan: Plan,
  batches: AsyncIterable<ColumnTable>,
  { signal, onWarning = printWarning }: RunOptions,
  ignoredWarning?: string,
): AsyncGenerator<ColumnTable> {
  // Each batch would repeat a kind of warning, so they are given once, at the end.
  const messages = new Map<string, string>();
  const repeated = new Set<string>();
  for await (const batch of batches) {
    yield await new MemoryEngine(new Map([[BATCH, batch]])).run(plan, {
      signal,
      onWarning: ({ code, message }) =>
        messages.has(code) ? repeated.add(code) : messages.set(code, message),
    });
  }
  for (const [code, message] of messages) {
    if (code === ignoredWarning) continue;
    onWarning({
      code,
      message: repeated.has(code) ? `${message} Later rows have more such cases.` : message,
    });
  }
}
