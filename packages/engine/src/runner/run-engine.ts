import { countNode } from '@featureloom/core/internal';
import type { Engine, PlanNode, TableSource, WarningHandler } from '@featureloom/core/internal';
import type { ColumnTable } from 'arquero';
import { MemoryEngine } from '../memory-engine.js';
import type { Relation } from '../tables/relation.js';
import { rowsOf } from '../tables/rows.js';
import type { TableInput } from '../tables/to-relation.js';
import { toTable } from '../tables/to-table.js';
import { wait, type Routine } from './routine.js';
import type { RunLog } from './run-log.js';

/** Opens an engine over some tables, such as `(options) => DuckDbEngine.open(options)`. */
export type EngineOpener = (options: {
  readonly tables: ReadonlyMap<string, TableSource<TableInput>>;
  readonly timeZone: string;
  readonly onWarning?: WarningHandler;
}) => Engine<ColumnTable> | Promise<Engine<ColumnTable>>;

/** Surrounds work that may keep this thread busy for long, and holds no file open. */
export type ComputingHook = <Result>(work: () => Promise<Result>) => Promise<Result>;

export interface EngineSettings {
  /** Without one, plans run in this process. */
  readonly engine?: EngineOpener;
  /** The most threads that this process computes on. */
  readonly threads?: number;
  /** Computes on this thread without a pause, which needs all tables in memory. */
  readonly isSynchronous?: boolean;
  readonly aroundComputing?: ComputingHook;
}

/** The engine of a run. It opens at its first query, and again only if its tables have changed. */
export class RunEngine {
  readonly isInProcess: boolean;
  readonly threads: number | undefined;
  readonly #sources = new Map<string, TableSource<TableInput>>();
  readonly #tables = new Map<string, TableInput>();
  #own: MemoryEngine | undefined;
  #opened: Engine<ColumnTable> | undefined;
  #isStale = false;

  constructor(
    private readonly settings: EngineSettings,
    private readonly timeZone: string,
    private readonly log: RunLog,
  ) {
    this.isInProcess = !settings.engine;
    this.threads = settings.threads;
  }

  provide(name: string, source: TableSource<TableInput>): void {
    if (this.#sources.get(name) === source) return;
    if (this.#sources.has(name)) this.#own = undefined;
    this.#isStale = true;
    this.#sources.set(name, source);
    if (source.kind === 'memory') this.#tables.set(name, source.table);
  }

  /** The engine that the settings name. */
  *open(): Routine<Engine<ColumnTable>> {
    if (this.#isStale) yield* this.close();
    this.#isStale = false;
    const options = {
      tables: new Map(this.#sources),
      timeZone: this.timeZone,
      onWarning: this.log.warn,
    };
    return (this.#opened ??= yield* wait(this.settings.engine!(options)));
  }

  *compute(root: PlanNode, task: string): Routine<ColumnTable> {
    if (this.isInProcess) return yield* this.#computeHere(root, task, toTable);
    const engine = yield* this.open();
    return yield* wait(engine.run({ timeZone: this.timeZone, root }, this.log.startTask(task)));
  }

  /** The node should have no columns, since this process would compute them. */
  *countRows(node: PlanNode, task: string): Routine<number> {
    if (!this.isInProcess) return Number(rowsOf(yield* this.compute(countNode(node), task))[0][0]);
    return yield* this.#computeHere(node, task, ({ rowCount }) => rowCount);
  }

  *close(): Routine<void> {
    const opened = this.#opened;
    this.#opened = undefined;
    yield* wait(opened?.close());
  }

  *#computeHere<Result>(
    root: PlanNode,
    task: string,
    use: (rows: Relation) => Result,
  ): Routine<Result> {
    const { threads, isSynchronous, aroundComputing = (work) => work() } = this.settings;
    const engine = (this.#own ??= new MemoryEngine(this.#tables, { threads }));
    const plan = { timeZone: this.timeZone, root };
    if (isSynchronous) return use(engine.computeNow(plan, this.log.startTask(task)));
    const result = yield* wait(
      aroundComputing(() => engine.compute(plan, this.log.startTask(task), use)),
    );
    this.log.signal?.throwIfAborted();
    return result;
  }
}
