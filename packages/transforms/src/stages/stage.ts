import type { ComputeOptions, TableInput } from '@featureloom/engine';
import type { ColumnTable } from 'arquero';

/** A stage that learns nothing. */
export interface Transformer {
  transform(table: TableInput, options?: ComputeOptions): ColumnTable;
}

/** What fitting gives. It never learns again. */
export interface Model extends Transformer {
  /** What was learned, for its estimator's `restore`. */
  toJSON?(): unknown;
}

/** A stage that learns from a table. */
export interface Estimator {
  fit(table: TableInput, options?: ComputeOptions): Model;
  /** Makes the model again from its `toJSON()`. Needed only to save a pipeline. */
  restore?(state: unknown): Model;
}

/** Any object of either shape is a stage, and so is a function of a table. */
export type PipelineStage =
  Transformer | Estimator | ((table: ColumnTable, options?: ComputeOptions) => ColumnTable);

/**
 * The base of stages whose parameters a `ParamMap` can set. A subclass adds `transform` or `fit`,
 * and its constructor takes the parameters alone.
 *
 * @example
 * class Head extends Stage<{ rows: number }> {
 *   transform(table: ColumnTable) {
 *     return table.slice(0, this.params.rows);
 *   }
 * }
 */
export abstract class Stage<Params extends object> {
  readonly params: Readonly<Params>;

  constructor(params: Params) {
    this.params = Object.freeze({ ...params });
  }

  /** The same kind of stage, with some parameters changed. */
  copy(changes: Partial<Params>): this {
    const OwnClass = this.constructor as new (params: Params) => this;
    return new OwnClass({ ...this.params, ...changes });
  }
}
