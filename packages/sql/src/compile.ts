import { FeatureloomError, inputsOf, neededColumns, nodesOf } from '@featureloom/core/internal';
import type { Field, Plan, PlanNode, Schema } from '@featureloom/core/internal';
import { writeAggregate } from './aggregate/aggregate.js';
import { alias, ascending, windowText } from './clauses.js';
import type { Dialect, Sql } from './dialect.js';
import { asInteger } from './expression/literal.js';
import type { Compilation, Density, Subquery } from './nodes/compilation.js';
import { writeJoin } from './nodes/join.js';
import { writeDistinct, writeLimit, writeSort, writeUnion } from './nodes/row-order.js';
import {
  writeDerive,
  writeFilter,
  writeRead,
  writeSelect,
  writeValues,
} from './nodes/row-steps.js';
import { writeWindow } from './window/window.js';
import type { SqlQuery } from './session.js';
import type { SqlSource } from './source.js';
import { Statement } from './statement.js';

export interface CompileOptions {
  readonly dialect: Dialect;
  /** A table without a source is read by its name. */
  readonly sources?: ReadonlyMap<string, SqlSource>;
  /** Nodes whose rows were computed elsewhere. */
  readonly computed?: ReadonlyMap<PlanNode, SqlSource>;
  readonly densities?: ReadonlyMap<PlanNode, Density>;
  /** Sorts the result by these columns instead of in the plan's order. Empty for any order. */
  readonly sortBy?: readonly string[];
  /** Adds an integer column of this name, which numbers the rows in the plan's order. */
  readonly rowNumber?: string;
  /** With `rowNumber`: rows that `sortBy` does not tell apart stay in the plan's order. */
  readonly keepsOrderOfTies?: boolean;
  readonly limit?: number;
}

/** One statement that gives a plan's result. */
export function compilePlan({ root, timeZone }: Plan, options: CompileOptions): SqlQuery {
  const { dialect, sortBy, rowNumber, limit } = options;
  const statement = new Statement(dialect, timeZone);
  // The result's columns have the first claim to their names.
  const inner = root.schema.map(({ name }) => statement.column(name));
  const step = new PlanCompilation(statement, root, options).stepOf(root);
  const sortedBy = (column: Sql): string => ascending(`${step.name}.${column}`);
  const order = step.order.map((name) => `${step.name}.${statement.sorting(name)}`);
  const schema: Schema = rowNumber
    ? [...root.schema, { name: rowNumber, type: 'integer' }]
    : root.schema;
  const numbering = `row_number() OVER ${windowText([], order.length > 0 ? order : ['1'])}`;
  const columns = schema.map(({ name, type }, index) => {
    const value = inner[index] ?? asInteger(numbering);
    const outer = type === 'timestamp' ? dialect.time.timestampOf(value) : value;
    return alias(outer, dialect.identifier(name.replaceAll('\0', ' ') || ' '));
  });
  const orderBy = sortBy?.map((name) => sortedBy(statement.column(name)));
  if (options.keepsOrderOfTies) orderBy?.push(...order);
  const sql = statement.text({ columns, from: step.name, orderBy: orderBy ?? order, limit });
  const isTotal = root.kind === 'aggregate' && root.by.length === 0 && root.cutoff.kind === 'none';
  return { sql, schema, isOneRow: limit === 1 || isTotal };
}

class PlanCompilation implements Compilation {
  readonly statement: Statement;
  readonly #options: CompileOptions;
  readonly #needed: ReadonlyMap<PlanNode, ReadonlySet<string>>;
  readonly #ordered: Set<PlanNode>;
  readonly #steps = new Map<PlanNode, Subquery>();

  constructor(statement: Statement, root: PlanNode, options: CompileOptions) {
    this.statement = statement;
    this.#options = options;
    this.#needed = neededColumns(root);
    this.#ordered = orderedNodes(root, !options.sortBy || options.rowNumber !== undefined);
  }

  stepOf(node: PlanNode): Subquery {
    const step = this.#steps.get(node) ?? this.#write(node);
    this.#steps.set(node, step);
    return step;
  }

  sourceOf(table: string): SqlSource {
    return this.#options.sources?.get(table) ?? { from: this.statement.dialect.identifier(table) };
  }

  fieldsOf(node: PlanNode): Field[] {
    const needed = this.#needed.get(node)!;
    return node.schema.filter(({ name }) => needed.has(name));
  }

  columnsOf(node: PlanNode): Sql[] {
    return this.fieldsOf(node).map(({ name }) => this.statement.column(name));
  }

  isOrdered(node: PlanNode): boolean {
    return this.#ordered.has(node);
  }

  densityOf(node: PlanNode): Density | undefined {
    return this.#options.densities?.get(node);
  }

  #write(node: PlanNode): Subquery {
    const computed = this.#options.computed?.get(node);
    if (computed) return writeRead(node, computed, this);
    switch (node.kind) {
      case 'scan':
        return writeRead(node, this.sourceOf(node.table), this);
      case 'values':
        return writeValues(node, this);
      case 'filter':
        return writeFilter(node, this);
      case 'derive':
        return writeDerive(node, this);
      case 'select':
        return writeSelect(node, this);
      case 'sort':
        return writeSort(node, this);
      case 'limit':
        return writeLimit(node, this);
      case 'distinct':
        return writeDistinct(node, this);
      case 'union':
        return writeUnion(node, this);
      case 'join':
        return writeJoin(node, this);
      case 'aggregate':
        return writeAggregate(node, this);
      case 'window':
        return writeWindow(node, this);
      case 'series':
        throw new FeatureloomError('INVALID_OPTION', `SQL cannot express ${node.operation.kind}`, {
          fix: 'Run it on an engine, which streams that step through this process, or leave it out.',
        });
    }
  }
}

/** Numbering rows costs time, so it is done only where the result or a choice among rows needs it. */
function orderedNodes(root: PlanNode, isRootOrdered: boolean): Set<PlanNode> {
  const ordered = new Set(isRootOrdered ? [root] : []);
  for (const node of [...nodesOf(root)].reverse()) {
    if ('input' in node && readsOrder(node)) ordered.add(node.input);
    if (ordered.has(node)) for (const input of orderingInputs(node)) ordered.add(input);
  }
  return ordered;
}

function readsOrder(node: PlanNode): boolean {
  if (node.kind === 'window') return node.orderBy.length > 0;
  return node.kind === 'distinct' || (node.kind === 'limit' && !node.isSample);
}

function orderingInputs(node: PlanNode): PlanNode[] {
  if (node.kind === 'aggregate') return node.cutoff.kind === 'table' ? [node.cutoff.table] : [];
  if (node.kind !== 'join') return inputsOf(node);
  const repeatsRows = node.many && node.how !== 'semi' && node.how !== 'anti';
  const addsRows = node.how === 'right' || node.how === 'full';
  return repeatsRows || addsRows ? [node.left, node.right] : [node.left];
}
