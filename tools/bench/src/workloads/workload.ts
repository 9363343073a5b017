import type { Spec } from '@featureloom/pipeline';
import type { ColumnTable } from 'arquero';
import type { DataFrame } from 'nodejs-polars';

export type Polars = typeof import('nodejs-polars').default;

/** Another tool's way to the same table. Its rows may come in any order. */
export type Peer =
  | { readonly tool: 'duckdb'; readonly query: string }
  | {
      readonly tool: 'polars';
      readonly run: (polars: Polars, tables: Record<string, DataFrame>) => DataFrame;
    }
  | {
      readonly tool: 'arquero';
      readonly run: (tables: Record<string, ColumnTable>) => ColumnTable;
    }
  /** A script in the python folder, named for the package that it needs. */
  | { readonly tool: 'python'; readonly package: string };

export interface Workload {
  /** The query that makes each table. */
  readonly tables: Readonly<Record<string, string>>;
  /** Text columns that every tool gets as a dictionary, in its own kind of table. */
  readonly dictionaries: readonly string[];
  /** What Featureloom is given, where that is not the Arquero table that `readTable` gives. */
  readonly input?: 'arrow' | 'arrays';
  readonly spec: Spec;
  /** The columns that tell the result's rows apart. */
  readonly keys: readonly string[];
  readonly peers: Readonly<Record<string, Peer>>;
}
