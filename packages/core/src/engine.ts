import type { WarningHandler } from './errors.js';
import type { Plan } from './plan/nodes.js';
import type { Schema } from './schema.js';

export interface Progress {
  /** What is being done, such as `Reading sales`. */
  readonly task: string;
  /** How much of the task is done, from 0 to 1, where that is known. */
  readonly fraction?: number;
}

export interface RunOptions {
  /** Receives each warning. By default they are printed to standard error. */
  readonly onWarning?: WarningHandler;
  readonly onProgress?: (progress: Progress) => void;
  /** Stops the run, which then rejects with the signal's reason. */
  readonly signal?: AbortSignal;
}

/** Runs plans over a fixed set of named tables. Only engines compute. */
export interface Engine<Table> {
  readonly name: string;
  schemaOf(table: string): Promise<Schema>;
  /** Gives a table with exactly the root's schema. */
  run(plan: Plan, options?: RunOptions): Promise<Table>;
  close(): Promise<void>;
}
