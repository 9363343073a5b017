import type { RunOptions } from '@featureloom/core';
import type { FittedState, SpecOptions } from '@featureloom/spec';

/** Column names and values. A time is a `Date` or ISO text. */
export type LiveRow = Readonly<Record<string, unknown>>;

export interface LiveOptions extends Pick<
  SpecOptions,
  'tables' | 'files' | 'aggregates' | 'onWarning'
> {
  /** From `fitSpec`. Defaults to an artifact's own. Without any, the spec is fitted on its tables. */
  readonly state?: FittedState;
  /** A folder, or `redis://HOST:PORT/DATABASE#NAME`. Without it, rows are kept in memory. */
  readonly store?: string;
  /**
   * Such as `90d`: lets go of the events that no cutoff within so long of the latest event can need.
   * An earlier cutoff is then an error.
   */
  readonly retain?: string;
}

export interface LiveLoadOptions extends Pick<RunOptions, 'onProgress' | 'signal'> {
  /** Does nothing if the store has been loaded and has all that this spec needs. */
  readonly unlessLoaded?: boolean;
  /** Also discards the rows that were added, for tables that hold them by now. */
  readonly dropAdded?: boolean;
}

export interface LiveGetOptions {
  /** The cutoff, for a spec with `snapshot` or `snapshots`. Defaults to now. */
  readonly at?: Date | string;
}

/** A fitted spec over a store of events. */
export interface Live {
  /** Reads the spec's tables into the store. Their rows replace those of an earlier load, all at once. */
  load(options?: LiveLoadOptions): Promise<void>;
  /**
   * Adds all of the rows or none, and resolves once they are durable. Where the table names its
   * `key`, a row replaces the one that has the same.
   */
  add(table: string, rows: readonly LiveRow[]): Promise<void>;
  /**
   * Gives what `transformSpec` would, had the tables held all that was added. It takes rows of the
   * table of cutoffs, or for a spec with snapshots rows of keys, and stores nothing.
   */
  get(rows: readonly LiveRow[], options?: LiveGetOptions): Promise<Record<string, unknown>[]>;
  /** Erases the rows that have all of these values, and gives their number. */
  remove(table: string, values: LiveRow): Promise<number>;
  close(): Promise<void>;
}
