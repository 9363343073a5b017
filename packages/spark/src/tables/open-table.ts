import type { RunOptions, Schema } from '@featureloom/core/internal';
import type { SqlSource } from '@featureloom/sql/internal';

/** A named table whose columns are known. */
export interface OpenTable {
  readonly schema: Schema;
  /** How SQL reads it, where only `columns` are used. */
  source(columns: ReadonlySet<string>, options: RunOptions): Promise<SqlSource>;
}
