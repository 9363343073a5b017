import type { SeriesOptions } from '@featureloom/core/internal';
import type { ComputeOptions } from '@featureloom/engine';

export interface ReportOptions extends ComputeOptions {
  /** Defaults to `Feature report`. */
  readonly title?: string;
  /** What columns mean. Names that the table lacks are skipped. */
  readonly definitions?: readonly {
    readonly name: string;
    readonly definition?: string;
    readonly description?: string;
  }[];
  /** Columns that say which row it is. They are listed, but not scored. */
  readonly keys?: string | readonly string[];
  /** Each feature's strength is measured against this column. Defaults to the first of `labels`. */
  readonly label?: string;
  /** All label columns, so that none is taken for a feature. */
  readonly labels?: readonly string[];
  /** Drift is measured across this column's values. Defaults to a column of days named `snapshot`. */
  readonly snapshot?: string;
  /** The options of each `decompose` whose parts the table holds. */
  readonly series?: SeriesOptions | readonly SeriesOptions[];
  /** Columns that are no longer in the table, and why: a fitted `prune` step's `dropped`. */
  readonly dropped?: readonly { readonly name: string; readonly reason: string }[];
}
