import { TimeZone, lowerSync, printWarning, scanNode } from '@featureloom/core/internal';
import type { Lowering, PlanNode, Rows, Warning, WarningHandler } from '@featureloom/core/internal';
import type { ColumnTable } from 'arquero';
import { Executor } from './execute.js';
import { runHere } from './parallel/run-here.js';
import { toTable } from './tables/to-table.js';
import type { Relation } from './tables/relation.js';
import { rowsOfRelation } from './tables/rows.js';
import { toRelation } from './tables/to-relation.js';
import type { TableInput } from './tables/to-relation.js';

export interface ComputeOptions {
  /** The IANA zone of dates, calendar steps and times without an offset. Defaults to `UTC`. */
  readonly timeZone?: string;
  /** Receives each warning. By default they are printed to standard error. */
  readonly onWarning?: WarningHandler;
}

/** The plan that made a result table, and through that table, the plan behind a scan of it. */
const origins = new WeakMap<TableInput | PlanNode, PlanNode>();

/** For a scan of a table that an earlier call gave, that call's plan. */
export function planBehind(scan: PlanNode): PlanNode | undefined {
  return origins.get(scan);
}

/** One synchronous call of a front end: it scans the user's tables, builds a plan and runs it. */
export class Computation {
  readonly timeZone: string;
  readonly #zone: TimeZone;
  readonly #onWarning: WarningHandler;
  readonly #scans = new Map<TableInput, PlanNode>();
  readonly #tables = new Map<string, Relation>();
  readonly #executor: Executor;

  constructor({ timeZone = 'UTC', onWarning = printWarning }: ComputeOptions = {}) {
    this.#zone = new TimeZone(timeZone);
    this.#onWarning = onWarning;
    this.timeZone = this.#zone.name;
    const context = { zone: this.#zone, warn: onWarning };
    this.#executor = new Executor((scan) => this.#tables.get(scan.table)!, context);
  }

  /** `name` is what messages call the table. */
  scan(table: TableInput, name = 'input'): PlanNode {
    const known = this.#scans.get(table);
    if (known) return known;
    if (this.#tables.has(name)) return this.scan(table, `${name} ${this.#scans.size + 1}`);
    const relation = toRelation(table, this.#zone);
    const node = scanNode(name, relation.schema);
    this.#tables.set(name, relation);
    this.#scans.set(table, node);
    if (origins.has(table)) origins.set(node, origins.get(table)!);
    return node;
  }

  warn(warning: Warning): void {
    this.#onWarning(warning);
  }

  lower<Result>(lowering: Lowering<Result>): Result {
    return lowerSync(lowering, (query) => this.rows(query));
  }

  rows(root: PlanNode): Rows {
    return rowsOfRelation(runHere(this.#executor.run(root)));
  }

  run(root: PlanNode): ColumnTable {
    const table = toTable(runHere(this.#executor.run(root)));
    origins.set(table, root);
    return table;
  }
}
