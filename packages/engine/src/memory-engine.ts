import {
  FeatureloomError,
  TimeZone,
  checkWholeNumber,
  nodesOf,
  printWarning,
  quote,
  suggest,
} from '@featureloom/core/internal';
import type { Engine, Plan, RunOptions, Schema, WarningHandler } from '@featureloom/core/internal';
import type { ColumnTable } from 'arquero';
import { hireHelpers } from '#helpers';
import { Executor } from './execute.js';
import { runHere } from './parallel/run-here.js';
import { runShared } from './parallel/run-shared.js';
import { LEAST_PARALLEL_ROWS } from './sizes.js';
import type { Relation } from './tables/relation.js';
import { isArquero, toRelation, type TableInput } from './tables/to-relation.js';
import { toTable } from './tables/to-table.js';

export interface MemoryEngineOptions {
  /** The most threads to use on large tables. Defaults to the number of cores. */
  readonly threads?: number;
}

/** The in-process engine behind the interface of all engines. In Node it uses worker threads. */
export class MemoryEngine implements Engine<ColumnTable> {
  readonly name = 'memory';
  readonly #threads: number | undefined;
  /** By time zone, since it changes what a node gives. */
  readonly #executors = new Map<string, Executor>();
  #warn: WarningHandler = printWarning;
  /** Runs take turns, because they share results and the handler of warnings. */
  #lastRun: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly tables: ReadonlyMap<string, TableInput>,
    { threads }: MemoryEngineOptions = {},
  ) {
    this.#threads = threads === undefined ? undefined : checkWholeNumber('threads', threads, 1);
  }

  schemaOf(table: string): Promise<Schema> {
    return Promise.resolve().then(() => toRelation(this.#table(table)).schema);
  }

  run(plan: Plan, options: RunOptions = {}): Promise<ColumnTable> {
    return this.compute(plan, options, toTable);
  }

  /** On this thread alone. Columns are made as they are asked for. */
  computeNow({ root, timeZone }: Plan, options: RunOptions): Relation {
    this.#warn = options.onWarning ?? printWarning;
    return runHere(this.#executor(timeZone).run(root));
  }

  compute<Result>(
    plan: Plan,
    options: RunOptions,
    use: (rows: Relation) => Result,
  ): Promise<Result> {
    const run = this.#lastRun.then(async () => use(await this.#run(plan, options)));
    this.#lastRun = run.then(
      () => undefined,
      () => undefined,
    );
    return run;
  }

  close(): Promise<void> {
    this.#executors.clear();
    return Promise.resolve();
  }

  async #run({ root, timeZone }: Plan, options: RunOptions): Promise<Relation> {
    options.signal?.throwIfAborted();
    this.#warn = options.onWarning ?? printWarning;
    // Workers start now, while this thread prepares their first task.
    const helpers = this.#isHeavy(root) ? hireHelpers(this.#threads, this.#warn) : undefined;
    try {
      return await runShared(this.#executor(timeZone).run(root), helpers, options);
    } finally {
      helpers?.release();
    }
  }

  #isHeavy(root: Plan['root']): boolean {
    const nodes = [...nodesOf(root)];
    const rowsOf = (table: TableInput): number =>
      isArquero(table) ? table.numRows() : table.numRows;
    const sizes = nodes.map((node) => (node.kind === 'scan' ? rowsOf(this.#table(node.table)) : 0));
    const isCross = nodes.some((node) => node.kind === 'join' && node.maxRows !== undefined);
    const isShared =
      isCross || nodes.some(({ kind }) => ['aggregate', 'window', 'sort'].includes(kind));
    const size = sizes.reduce((total, own) => (isCross ? total * (own || 1) : total + own), 1);
    return isShared && size > LEAST_PARALLEL_ROWS;
  }

  #executor(timeZone: string): Executor {
    if (!this.#executors.has(timeZone)) {
      const zone = new TimeZone(timeZone);
      const relations = new WeakMap<TableInput, Relation>();
      const relationOf = (table: TableInput): Relation =>
        relations.get(table) ?? relations.set(table, toRelation(table, zone)).get(table)!;
      const context = {
        zone,
        warn: (warning: Parameters<WarningHandler>[0]) => this.#warn(warning),
      };
      this.#executors.set(
        timeZone,
        new Executor((scan) => relationOf(this.#table(scan.table)), context),
      );
    }
    return this.#executors.get(timeZone)!;
  }

  #table(name: string): TableInput {
    const table = this.tables.get(name);
    if (table) return table;
    throw new FeatureloomError('UNKNOWN_TABLE', `Unknown table ${quote(name)}`, {
      fix: suggest(name, [...this.tables.keys()]),
    });
  }
}
