import { resolve } from 'node:path';
import { openTable } from '@featureloom/core/internal';
import type {
  FittedColumn,
  Lowering,
  PlanNode,
  RunOptions,
  WarningHandler,
} from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import { RunLog, finish, wholeRun, type RunEnding } from '@featureloom/engine/internal';
import type { ReadOptions, WriteOptions } from '@featureloom/io';
import { checkNotInput, checkOutput, fileProvider } from '@featureloom/io/internal/files';
import type { FileOptions } from '@featureloom/io/internal/files';
import type { FileAccess } from '@featureloom/spec/internal';
import type { ColumnTable } from 'arquero';
import { warnOfLostPartitions } from '../lost-partitions.js';
import type { Application } from './application.js';
import type { Session } from './classes.js';
import { fittedInput } from './file-notations.js';
import { INPUT } from './roles.js';

export interface SessionOptions extends RunOptions {
  readonly files?: Pick<FileAccess, 'resolve'>;
}

/** The session of one run, which keeps what the manifest will need. */
export class RunSession implements Session {
  readonly timeZone: string;
  readonly isScoring: boolean;
  readonly signal?: AbortSignal;
  readonly onWarning: WarningHandler;
  readonly log: RunLog;
  readonly pathsRead: string[] = [];
  readonly pathsWritten: string[] = [];
  /** The columns of each table that was read for the input. */
  readonly inputReads: (readonly FittedColumn[])[] = [];
  #isLoading = false;

  constructor(
    private readonly application: Application,
    private readonly options: SessionOptions,
  ) {
    this.timeZone = application.properties.timeZone ?? 'UTC';
    this.isScoring = application.state !== undefined;
    this.signal = options.signal;
    this.log = new RunLog(options);
    this.onWarning = this.log.warn;
  }

  async read(written: string, options: ReadOptions = {}): Promise<ColumnTable> {
    const [path, resolved] = await this.noteRead(written, options);
    const { readAsFitted } = await import('@featureloom/io/internal');
    const fitted = (this.#isLoading && this.application.state?.fileColumns) || [];
    const { table, columns } = await readAsFitted(
      path,
      { ...this.callOptions, ...resolved },
      fitted,
    );
    if (this.#isLoading) this.inputReads.push(columns);
    return table;
  }

  /** Runs a user's loader. When scoring, it reads files in the notations that fitting found. */
  async whileLoading<Result>(load: () => Result | Promise<Result>): Promise<Result> {
    this.#isLoading = true;
    try {
      return await load();
    } finally {
      this.#isLoading = false;
    }
  }

  /** Reads a file as a spec without steps does: when scoring, with the types that fitting saw. */
  async readInput(written: string, options: FileOptions): Promise<ColumnTable> {
    return this.asInput(fileProvider(...(await this.noteRead(written, options))));
  }

  /** A table, or that of a provider, with the types that fitting saw. */
  asInput(table: object): Promise<ColumnTable> {
    const { state } = this.application;
    const fitted = state && fittedInput(state);
    function* lower(): Lowering<{ root: PlanNode }> {
      return { root: yield* openTable({ name: INPUT, table, fitted }) };
    }
    const ending: RunEnding<{ root: PlanNode }, ColumnTable> = (runner, { root }) => {
      const input = runner.tables.get(INPUT);
      if (input.hasReader) this.inputReads.push(input.asFitted());
      return runner.result(root);
    };
    return finish(wholeRun({ ...this.callOptions, isScoring: this.isScoring }, lower, ending));
  }

  private async noteRead(written: string, options: ReadOptions): Promise<[string, ReadOptions]> {
    const path = this.resolve(written, 'read');
    this.pathsRead.push(path);
    const badRows = options.badRows && this.resolve(options.badRows, 'write');
    if (badRows) await checkNotInput(badRows, this.inputs);
    return [path, { ...options, ...(badRows && { badRows }) }];
  }

  write(table: TableInput, written: string, options: WriteOptions = {}): Promise<void> {
    return this.writeTo(table, this.resolve(written, 'write'), options);
  }

  /** As `write`, to a path that is resolved. */
  async writeTo(table: TableInput, path: string, options: WriteOptions): Promise<void> {
    const { writeTable } = await import('@featureloom/io');
    await warnOfLostPartitions(path, this.onWarning, () =>
      writeTable(table, path, { ...this.callOptions, ...options, inputs: this.inputs }),
    );
    this.pathsWritten.push(path);
  }

  /** Refuses an output that `writeTo` would, with `later` among the inputs. */
  async checkOutput(path: string, options: WriteOptions, later: readonly string[]): Promise<void> {
    await checkOutput(path, { ...options, inputs: [...this.inputs, ...later] });
  }

  resolve(path: string, purpose: 'read' | 'write'): string {
    return this.options.files?.resolve?.(path, purpose) ?? resolve(this.application.folder, path);
  }

  get inputs(): string[] {
    return [...this.application.sources, ...this.pathsRead];
  }

  private get callOptions(): Pick<Session, 'timeZone' | 'onWarning' | 'signal'> {
    return { timeZone: this.timeZone, onWarning: this.onWarning, signal: this.signal };
  }
}
