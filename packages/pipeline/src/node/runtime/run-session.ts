import { resolve } from 'node:path';
import { foldName, printWarning } from '@featureloom/core/internal';
import type { RunOptions, Schema, Warning } from '@featureloom/core/internal';
import type { TableInput } from '@featureloom/engine';
import type { ReadOptions, WriteOptions } from '@featureloom/io';
import { checkNotInput, checkOutput } from '@featureloom/io/internal/files';
import type { ColumnTable } from 'arquero';
import type { FileAccess } from '../../run/options.js';
import { warnOfLostPartitions } from '../lost-partitions.js';
import type { Application } from './application.js';
import type { Session } from './classes.js';

export interface SessionOptions extends RunOptions {
  readonly files?: Pick<FileAccess, 'resolve'>;
}

/** The session of one run, which keeps what the manifest will need. */
export class RunSession implements Session {
  readonly timeZone: string;
  readonly isScoring: boolean;
  readonly signal?: AbortSignal;
  readonly warnings: Warning[] = [];
  readonly pathsRead: string[] = [];
  readonly pathsWritten: string[] = [];

  constructor(
    private readonly application: Application,
    private readonly options: SessionOptions,
  ) {
    this.timeZone = application.properties.timeZone ?? 'UTC';
    this.isScoring = application.state !== undefined;
    this.signal = options.signal;
  }

  readonly onWarning = (warning: Warning): void => {
    if (this.warnings.some(({ message }) => message === warning.message)) return;
    this.warnings.push(warning);
    (this.options.onWarning ?? printWarning)(warning);
  };

  async read(written: string, options: ReadOptions = {}): Promise<ColumnTable> {
    const path = this.resolve(written, 'read');
    this.pathsRead.push(path);
    const badRows = options.badRows && this.resolve(options.badRows, 'write');
    if (badRows) await checkNotInput(badRows, this.inputs);
    const { readTable } = await import('@featureloom/io');
    return readTable(path, { ...this.callOptions, ...options, ...(badRows && { badRows }) });
  }

  /** A few rows to score may look like numbers where training saw text, such as the code 1.10. */
  async readAsFitted(written: string, options: ReadOptions): Promise<ColumnTable> {
    const fitted = this.application.state?.columns;
    if (!fitted) return this.read(written, options);
    const { readSchema } = await import('@featureloom/io');
    const quiet = { ...this.callOptions, ...options, onWarning: () => undefined };
    const badRows = options.badRows && this.resolve(options.badRows, 'write');
    const header = await readSchema(this.resolve(written, 'read'), { ...quiet, badRows });
    const types = { ...textTypes(header, fitted, options), ...options.types };
    return this.read(written, { ...options, types });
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

function textTypes(header: Schema, fitted: Schema, { types = {} }: ReadOptions): object {
  const texts = new Set(
    fitted.flatMap(({ name, type }) => (type === 'string' ? foldName(name) : [])),
  );
  for (const name of Object.keys(types)) texts.delete(foldName(name));
  const open = header.filter(({ name, type }) => type === 'unknown' && texts.has(foldName(name)));
  return Object.fromEntries(open.map(({ name }) => [name, 'string']));
}
