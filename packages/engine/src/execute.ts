import {
  FeatureloomError,
  exactField,
  neededColumns,
  nodesOf,
  quote,
  within,
  type AggregateNode,
  type DeriveNode,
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
import { runJoin } from './join/run-join.js';
import { sortRows } from './keys/sort-rows.js';
import type { Work } from './parallel/kernels.js';
import { distinctRows } from './rows/distinct.js';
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
    for (const node of nodesOf(root)) {
      if (node.kind === 'aggregate') yield* this.#aggregate(node, needed.get(node)!);
      else if (node.kind === 'window') yield* this.#window(node, needed.get(node)!);
      else if (!this.#relations.has(node)) this.#relations.set(node, this.#open(node));
    }
    return this.#of(root);
  }

  #of(node: PlanNode): Relation {
    return this.#relations.get(node)!;
  }

  #open(node: Exclude<PlanNode, AggregateNode | WindowNode>): Relation {
    const { context } = this;
    switch (node.kind) {
      case 'scan':
        return scan(node, this.tableOf(node), context);
      case 'values':
        return values(node, context);
      case 'filter': {
        const input = this.#of(node.input);
        const rows = trueRows(floatsOf(evaluate(node.condition, input, context)));
        return rows.length === input.rowCount ? input : takeRows(input, rows);
      }
      case 'derive':
        return derive(node, this.#of(node.input), context);
      case 'select': {
        const input = this.#of(node.input);
        const sources = new Map(node.columns.map(({ name, source }) => [name, source]));
        return lazyRelation(node.schema, input.rowCount, (name) =>
          input.column(sources.get(name)!),
        );
      }
      case 'sort':
        return takeRows(this.#of(node.input), sortRows(this.#of(node.input), node.orderBy));
      case 'limit':
        return firstRows(this.#of(node.input), node.count);
      case 'distinct':
        return takeRows(this.#of(node.input), distinctRows(node, this.#of(node.input)));
      case 'union':
        return runUnion(
          node,
          node.inputs.map((input) => this.#of(input)),
        );
      case 'join':
        return runJoin(node, this.#of(node.left), this.#of(node.right), context);
      case 'series':
        return runSeries(node, this.#of(node.input), context);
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
