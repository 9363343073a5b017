import {
  FeatureloomError,
  exactField,
  inputsOf,
  neededColumns,
  nodesOf,
  quote,
  within,
  type AggregateNode,
  type DeriveNode,
  type LimitNode,
  type SortNode,
  type PlanNode,
  type ScanNode,
  type ValuesNode,
  type WindowNode,
} from '@featureloom/core/internal';
import { runAggregate } from './aggregate/run-aggregate.js';
import { buildColumn, cellOfValue, floatsOf } from './columns/build.js';
import type { Column } from './columns/column.js';
import { trueRows } from './columns/take.js';
import type { KernelContext } from './context.js';
import { castColumn } from './expression/cast.js';
import { evaluate } from './expression/evaluate.js';
import { evaluateInBatches } from './expression/evaluate-in-batches.js';
import { runCrossJoin } from './join/cross-join.js';
import { runJoin } from './join/run-join.js';
import { sortRows, topRows } from './keys/sort-rows.js';
import type { Work } from './parallel/kernels.js';
import { distinctRows } from './rows/distinct.js';
import { takeOnAllThreads } from './rows/reorder.js';
import { runUnion } from './rows/union.js';
import { runSeries } from './series/run-series.js';
import { firstRows, lazyRelation, takeRows, type Relation } from './tables/relation.js';
import { runWindow } from './window/run-window.js';

/**
 * Runs plans. It remembers each node's result for as long as the node lives, so that the queries of
 * a fitted step and the final plan share their work. Only columns that are needed are computed.
 */
export class Executor {
  readonly #relations = new WeakMap<PlanNode, Relation>();
  /** The columns that an aggregate or window node has made so far. */
  readonly #computed = new WeakMap<PlanNode, Map<string, Column>>();

  constructor(
    private readonly tableOf: (scan: ScanNode) => Relation,
    private readonly context: KernelContext,
  ) {}

  *run(root: PlanNode): Work<Relation> {
    const needed = neededColumns(root);
    const nodes = [...nodesOf(root)];
    // A limit finds the first rows of a sort by itself.
    const read = new Set([root, ...nodes.flatMap((node) => (isTop(node) ? [] : inputsOf(node)))]);
    for (const node of nodes) {
      const columns = needed.get(node)!;
      if (node.kind === 'aggregate') yield* this.#aggregate(node, columns);
      else if (node.kind === 'window') yield* this.#window(node, columns);
      else if (read.has(node) && !this.#relations.has(node))
        this.#relations.set(node, yield* this.#open(node, columns));
    }
    return this.#of(root);
  }

  #of(node: PlanNode): Relation {
    return this.#relations.get(node)!;
  }

  *#open(
    node: Exclude<PlanNode, AggregateNode | WindowNode>,
    needed: ReadonlySet<string>,
  ): Work<Relation> {
    const { context } = this;
    const inputs = inputsOf(node).map((own) => this.#of(own));
    const [input] = inputs;
    switch (node.kind) {
      case 'scan':
        return scan(node, this.tableOf(node), context);
      case 'values':
        return values(node, context);
      case 'filter': {
        const rows = trueRows(floatsOf(evaluate(node.condition, input, context)));
        return rows.length === input.rowCount ? input : takeRows(input, rows);
      }
      case 'derive':
        return derive(node, input, context);
      case 'select': {
        const sources = new Map(node.columns.map(({ name, source }) => [name, source]));
        return lazyRelation(node.schema, input.rowCount, (name) =>
          input.column(sources.get(name)!),
        );
      }
      case 'sort':
        return yield* takeOnAllThreads(input, sortRows(input, node.orderBy), needed);
      case 'limit': {
        if (!isTop(node)) return firstRows(input, node.count);
        const unsorted = this.#of(node.input.input);
        return takeRows(unsorted, topRows(unsorted, node.input.orderBy, node.count));
      }
      case 'distinct':
        return takeRows(input, distinctRows(node, input));
      case 'union':
        return runUnion(node, inputs);
      case 'join':
        if (node.maxRows !== undefined) return yield* runCrossJoin(node, inputs, needed, context);
        return runJoin(node, input, inputs[1], context);
      case 'series':
        return runSeries(node, input, context);
    }
  }

  *#aggregate(node: AggregateNode, needed: ReadonlySet<string>): Work<void> {
    const computed = this.#computedBy(node);
    const missing = node.measures.filter(({ name }) => needed.has(name) && !computed.has(name));
    if (missing.length === 0 && this.#relations.has(node)) return;
    const cutoffs = node.cutoff.kind === 'table' ? this.#of(node.cutoff.table) : undefined;
    const tables = { events: this.#of(node.input), cutoffs };
    const { rowCount, leading } = yield* runAggregate(
      node,
      missing,
      tables,
      computed,
      this.context,
    );
    const column = (name: string): Column => computed.get(name) ?? leading(name);
    this.#relations.set(node, lazyRelation(node.schema, rowCount, column));
  }

  *#window(node: WindowNode, needed: ReadonlySet<string>): Work<void> {
    const computed = this.#computedBy(node);
    const missing = node.columns.filter(({ name }) => needed.has(name) && !computed.has(name));
    const input = this.#of(node.input);
    if (missing.length > 0) yield* runWindow(node, missing, input, computed, this.context);
    const column = (name: string): Column => computed.get(name) ?? input.column(name);
    this.#relations.set(node, { schema: node.schema, rowCount: input.rowCount, column });
  }

  #computedBy(node: PlanNode): Map<string, Column> {
    if (!this.#computed.has(node)) this.#computed.set(node, new Map());
    return this.#computed.get(node)!;
  }
}

function isTop(node: PlanNode): node is LimitNode & { readonly input: SortNode } {
  return node.kind === 'limit' && node.input.kind === 'sort';
}

/** A plan may be run on other tables than it was made for, so they are held to its schema. */
function scan(node: ScanNode, table: Relation, context: KernelContext): Relation {
  return lazyRelation(node.schema, table.rowCount, (name) => {
    const { type } = exactField(node.schema, name)!;
    const found = exactField(table.schema, name)?.type;
    if (found === type || found === 'unknown' || (found === 'integer' && type === 'float')) {
      return castColumn(table.column(name), type, quote(name), context);
    }
    const problem = `The plan expects ${quote(name)} to be ${type}, but it is ${found ?? 'missing'}`;
    throw new FeatureloomError(found ? 'TYPE_MISMATCH' : 'UNKNOWN_COLUMN', problem, {
      place: `table ${quote(node.table)}`,
      fix: 'Make the plan from this table, or give it the columns of the one it was made from.',
    });
  });
}

function values({ schema, rows }: ValuesNode, { zone }: KernelContext): Relation {
  return lazyRelation(schema, rows.length, (name) => {
    const index = schema.findIndex((field) => field.name === name);
    const { type } = schema[index];
    return buildColumn(type, rows.length, (row) => cellOfValue(rows[row][index], type, zone));
  });
}

function derive(node: DeriveNode, input: Relation, context: KernelContext): Relation {
  const expressions = new Map(node.columns.map(({ name, value }) => [name, value]));
  return lazyRelation(node.schema, input.rowCount, (name) => {
    const value = expressions.get(name);
    if (!value) return input.column(name);
    return within({ place: `column ${quote(name)}` }, () =>
      evaluateInBatches(value, input, context),
    );
  });
}
