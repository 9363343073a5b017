import { aggregateNode, lowerAsync, scannedColumns } from '@featureloom/core/internal';
import type { Plan, PlanNode, Rows, RunOptions } from '@featureloom/core/internal';
import { rowsOf } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import type { SpecTask } from '../plan/dry-run.js';
import { SpecLowering } from '../plan/lower-spec.js';
import { scanTable } from '../plan/scan-table.js';
import { STATE_FORMAT } from '../state/fitted-state.js';
import type { FittedState, FittedTable } from '../state/fitted-state.js';
import { specHash } from '../state/spec-hash.js';
import type { Backend } from './backend.js';
import { openTables } from './open-tables.js';
import type { OpenTables } from './open-tables.js';
import type { RunSetting } from './run-setting.js';
import { findStrayWords } from './stray-words.js';

export type Phase = 'read' | 'learn' | 'compute' | 'write';

/** Surrounds work that may keep this thread busy for long, and holds no file open. */
export type ComputingHook = <Result>(work: () => Promise<Result>) => Promise<Result>;

/** The real rows led to a plan that needs a column which the dry run did not foresee. */
class UnreadColumn extends Error {}

/** A spec with its tables open and its plan built. The result is computed when it is asked for. */
export class SpecRun<Opened extends Backend = Backend> {
  readonly milliseconds: Record<Phase, number> = { read: 0, learn: 0, compute: 0, write: 0 };
  tables!: OpenTables;
  lowering!: SpecLowering;
  root!: PlanNode;
  #result?: Promise<ColumnTable>;

  private constructor(
    readonly setting: RunSetting,
    readonly backend: Opened,
    private readonly aroundComputing: ComputingHook,
  ) {}

  static async plan<Opened extends Backend>(
    setting: RunSetting,
    backend: Opened,
    aroundComputing: ComputingHook = (work) => work(),
  ): Promise<SpecRun<Opened>> {
    const run = new SpecRun(setting, backend, aroundComputing);
    try {
      await run.build(false);
    } catch (error) {
      if (!(error instanceof UnreadColumn)) throw error;
      await run.build(true);
    }
    return run;
  }

  get plan(): Plan {
    return this.planOf(this.root);
  }

  result(): Promise<ColumnTable> {
    return (this.#result ??= this.timed('compute', () => this.query(this.root, 'Computing')));
  }

  async query(root: PlanNode, task: string): Promise<ColumnTable> {
    const run = (): Promise<ColumnTable> =>
      this.tables.engine.run(this.planOf(root), this.startTask(task));
    const table = await (this.setting.engine.name === 'memory' ? this.aroundComputing(run) : run());
    this.setting.signal?.throwIfAborted();
    return table;
  }

  async countRows(node: PlanNode): Promise<number> {
    const measures = [{ name: 'rows', aggregation: { agg: 'count' as const } }];
    const counted = await this.query(aggregateNode(node, { measures }), 'Counting rows');
    return Number(rowsOf(counted)[0][0]);
  }

  /** Announces a task, and gives the options under which an engine reports on it. */
  startTask(task: string): RunOptions {
    const { onProgress, onWarning, signal } = this.setting;
    signal?.throwIfAborted();
    onProgress?.({ task });
    return { onWarning, signal, onProgress };
  }

  async timed<Result>(phase: Phase, work: () => Promise<Result>): Promise<Result> {
    const start = performance.now();
    const result = await work();
    this.milliseconds[phase] += performance.now() - start;
    return result;
  }

  async fittedState(): Promise<FittedState> {
    const { format, version } = STATE_FORMAT;
    return {
      format: format as FittedState['format'],
      version,
      specHash: await specHash(this.setting.spec),
      tables: [...this.tables.schemas.keys()].map((name) => this.tableAsRead(name)),
      steps: this.lowering.fitted,
    };
  }

  /** A column that was not read is of unknown type. */
  private tableAsRead(name: string): FittedTable {
    const request = this.tables.requests.get(name);
    const read = request && new Set(request.columns);
    const columns = this.tables.schemas.get(name)!.map((field) => {
      const use = request?.uses.get(field.name);
      const type = read && !read.has(field.name) ? 'unknown' : field.type;
      return { name: field.name, type, ...(use && { use }) };
    });
    return { name, columns };
  }

  private planOf(root: PlanNode): Plan {
    return { timeZone: this.setting.spec.timeZone, root };
  }

  private async build(everyColumn: boolean): Promise<void> {
    const { spec, state, onWarning: warn } = this.setting;
    const task: SpecTask = { spec, state, readText: this.backend.readText };
    this.tables = await this.timed('read', () => openTables(task, this.backend, { everyColumn }));
    const scan = (name: string): PlanNode => scanTable(name, this.tables.schemas.get(name)!, state);
    this.lowering = new SpecLowering(spec, { ...task, scan, warn });
    const queries: PlanNode[] = [];
    const answer = async (query: PlanNode): Promise<Rows> => {
      this.checkRead(query);
      queries.push(query);
      const { step, isLearning } = this.lowering.current!;
      return rowsOf(await this.query(query, `${isLearning ? 'Fitting' : 'Checking'} ${step.name}`));
    };
    this.root = await this.timed('learn', () => lowerAsync(this.lowering.lower(), answer));
    this.checkRead(this.root);
    await this.warnOfStrayWords(queries);
  }

  private async warnOfStrayWords(queries: readonly PlanNode[]): Promise<void> {
    const uses = { root: this.root, queries, headers: this.backend.headers };
    const answer = async (query: PlanNode): Promise<Rows> =>
      rowsOf(await this.query(query, 'Checking text columns'));
    for (const warning of await findStrayWords(uses, answer)) this.setting.onWarning(warning);
  }

  private checkRead(root: PlanNode): void {
    for (const [table, columns] of scannedColumns(root)) {
      const read = new Set(this.tables.requests.get(table)?.columns ?? columns);
      if ([...columns].some((name) => !read.has(name))) throw new UnreadColumn();
    }
  }
}
