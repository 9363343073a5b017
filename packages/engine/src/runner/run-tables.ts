import { FeatureloomError, neededColumns, quote, scannedColumns } from '@featureloom/core/internal';
import type { PlanNode, TableRequest } from '@featureloom/core/internal';
import type { Routine } from './routine.js';
import { RunTable, isProvider, type TableSetting } from './run-table.js';

/** The tables that a run has opened, by the names that its plans scan. */
export class RunTables {
  readonly #tables = new Map<string, RunTable>();

  constructor(
    private readonly setting: TableSetting,
    private readonly isSynchronous: boolean,
  ) {}

  get all(): RunTable[] {
    return [...this.#tables.values()];
  }

  get(name: string): RunTable {
    return this.#tables.get(name)!;
  }

  *open(request: TableRequest): Routine<RunTable> {
    const known = this.all.find((table) => isSameRequest(table.request, request));
    if (known) return known;
    if (this.isSynchronous && isProvider(request.table)) {
      throw new FeatureloomError(
        'INVALID_OPTION',
        `The table ${quote(request.name)} is not loaded`,
        {
          fix: 'Append the features to a core, or give the table that load() gives.',
        },
      );
    }
    let { name } = request;
    for (let copy = 2; this.#tables.has(name); copy++) name = `${request.name}_${copy}`;
    const table = new RunTable(name, request, this.setting);
    yield* table.readHeader();
    this.#tables.set(name, table);
    return table;
  }

  /** Whether a plan needs a column that was not foreseen, and so has no type yet. */
  lackColumnsOf(root: PlanNode): boolean {
    if (!this.all.some(({ hasReader }) => hasReader)) return false;
    return [...scannedColumns(root)].some(([name, columns]) => {
      const { hasReader, reading } = this.get(name);
      const read = new Set(reading?.columns);
      return hasReader && (!reading || [...columns].some((column) => !read.has(column)));
    });
  }

  /** Gives the engine what a plan scans. */
  *supply(root: PlanNode): Routine<void> {
    if (!this.all.some(({ hasReader }) => hasReader)) return;
    for (const [node, needed] of neededColumns(root)) {
      if (node.kind === 'scan') yield* this.get(node.table).supply(node, needed);
    }
    // The process may be ended at once while it computes, which must leave no temporary file.
    if (this.setting.engine.isInProcess) yield* this.close();
  }

  *close(): Routine<void> {
    for (const table of this.all) yield* table.close();
  }
}

function isSameRequest(one: TableRequest, other: TableRequest): boolean {
  const isSameRows = !one.partitioning || one.partitions === other.partitions;
  return one.table === other.table && one.name === other.name && isSameRows;
}
