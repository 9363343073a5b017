// How the rows of a node's inputs reach this process: whole, or in batches of whole keys.
import {
  MICROS_PER_SECOND,
  TimeZone,
  averageSeconds,
  inputsOf,
  parseInstant,
  rowInputOf,
  scanNode,
  selectNode,
  sortNode,
  timeSpanNode,
  unusedName,
} from '@featureloom/core/internal';
import type { AggregateNode, Periods, PlanNode } from '@featureloom/core/internal';
import { toTable } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { wholeGroups, type BatchSize } from '../run/batches.js';
import type { PlanQueries } from '../run/queries.js';
import type { SqlQuery } from '../session.js';
import { columnsRead, type BatchInputs } from './local-plan.js';
import { BATCH, mingle } from './mingle.js';
import { BATCH_CELLS, PASS_COLUMNS } from './sizes.js';

/** Without a `rowNumber`, the batches' results follow one another in the plan's order. */
export interface Feed extends BatchInputs {
  /** The tables that `inputs` read. There is at least one batch. */
  readonly batches:
    AsyncIterable<ReadonlyMap<string, ColumnTable>> | Iterable<ReadonlyMap<string, ColumnTable>>;
}

export interface FeedRequest {
  readonly chain: readonly PlanNode[];
  /** Of the chain's first node. */
  readonly needed: ReadonlySet<string>;
  readonly queries: PlanQueries;
}

export async function wholeFeed(
  { chain: [node], needed, queries }: FeedRequest,
  rowCounts: readonly number[],
): Promise<Feed> {
  const [inputs, read] = [inputsOf(node), columnsRead(node, needed)];
  const tables = new Map<string, ColumnTable>();
  const scans = new Map<PlanNode, PlanNode>();
  for (const input of new Set(inputs)) {
    const columns = new Set(read.filter((_, index) => inputs[index] === input).flat());
    const isOrdered = keepsRows(node) && input === rowInputOf(node) && !queries.isAsStored(input);
    // A table needs a column to have rows.
    const query = queries.compile(selectNode(input, [...columns]), {
      sortBy: isOrdered ? undefined : [],
      rowNumber: columns.size > 0 ? undefined : unusedName(input.schema, 'row'),
    });
    const rows = await queries.session.workspace!.fetch(
      query,
      rowCounts[inputs.indexOf(input)],
      queries.options,
    );
    const name = `input ${tables.size}`;
    tables.set(name, toTable(rows));
    scans.set(input, scanNode(name, query.schema));
  }
  return { node, inputs: inputs.map((input) => scans.get(input)!), batches: [tables] };
}

export async function groupFeed({ chain, needed, queries }: FeedRequest): Promise<Feed> {
  const { node, rowsPerKey } = await withSpan(chain[0], queries);
  const { workspace } = queries.session;
  const rowNumber = keepsRows(node)
    ? unusedName(
        chain.flatMap(({ schema }) => schema),
        'row number',
      )
    : undefined;
  const { query, by, inputs } = sortedByKey(node, columnsRead(node, needed), rowNumber, queries);
  const width = workspace ? Math.min(needed.size, PASS_COLUMNS) : needed.size;
  const size: BatchSize = {
    cells: workspace?.cells ?? BATCH_CELLS,
    perRow: query.schema.length + (rowNumber ? width : 0),
    perGroup: rowNumber ? 0 : rowsPerKey * width,
  };
  // In the plan's order, the kept rows of a batch are read back in runs.
  const restored = (input: PlanNode, index: number): PlanNode =>
    workspace && rowNumber && index === inputs.length - 1 ? sortNode(input, rowNumber) : input;
  const groups = wholeGroups(
    queries.session.batches(query, queries.options),
    query.schema,
    by,
    size,
  );
  return { node, inputs: inputs.map(restored), rowNumber, batches: named(groups) };
}

function sortedByKey(
  node: PlanNode,
  read: readonly string[][],
  rowNumber: string | undefined,
  { compile }: PlanQueries,
): { query: SqlQuery; by?: readonly string[]; inputs: PlanNode[] } {
  const [input, table] = inputsOf(node).map((own, index) => selectNode(own, read[index]));
  if (node.kind === 'aggregate' && node.cutoff.kind === 'table') {
    const { events, cutoffs, ...rest } = mingle(
      { left: table, right: input },
      node.cutoff.keys,
      rowNumber!,
      compile,
    );
    return { ...rest, inputs: [events, cutoffs] };
  }
  const by = 'by' in node ? node.by : undefined;
  const query = compile(input, {
    sortBy: by ?? [],
    rowNumber: rowNumber ?? (input.schema.length > 0 ? undefined : 'row'),
    keepsOrderOfTies: node.kind === 'window',
  });
  return { query, by, inputs: [scanNode(BATCH, query.schema)] };
}

function keepsRows(node: PlanNode): boolean {
  if (node.kind === 'aggregate') return node.cutoff.kind === 'table';
  return node.kind !== 'series' || node.operation.kind === 'decomposition';
}

/** The most rows that a key gives. A resample also learns where all keys end. */
async function withSpan(
  node: PlanNode,
  queries: PlanQueries,
): Promise<{ node: PlanNode; rowsPerKey: number }> {
  const cutoff = node.kind === 'aggregate' ? node.cutoff : undefined;
  if (cutoff?.kind !== 'periods')
    return { node, rowsPerKey: cutoff?.kind === 'snapshots' ? cutoff.days.length : 1 };
  const { input, time } = node as AggregateNode;
  const [earliest, latest] = (await queries.firstRow(timeSpanNode(input, time!))) as (
    string | null
  )[];
  if (earliest === null || latest === null) return { node, rowsPerKey: 1 };
  const periods: Periods = { ...cutoff, to: cutoff.to ?? latest };
  const [from, to] = [cutoff.from ?? earliest, periods.to!].map((text) =>
    parseInstant(text, new TimeZone('UTC')),
  );
  const rowsPerKey = Math.max(1, (to - from) / MICROS_PER_SECOND / averageSeconds(cutoff.every));
  return { node: { ...(node as AggregateNode), cutoff: periods }, rowsPerKey };
}

async function* named(
  batches: AsyncIterable<ColumnTable>,
): AsyncGenerator<Map<string, ColumnTable>> {
  for await (const batch of batches) yield new Map([[BATCH, batch]]);
}
