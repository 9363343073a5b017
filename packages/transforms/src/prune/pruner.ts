import type { ComputeOptions, TableInput } from '@featureloom/engine';
import { StepEstimator, type FittedModel } from '../stages/step-estimator.js';
import type { SavedStep } from '../step.js';
import type { DroppedColumn } from './find-useless.js';
import type { PruneOptions } from './options.js';
import { pruneStep, readDropped } from './prune.js';

export interface PrunerModel extends FittedModel {
  readonly dropped: readonly DroppedColumn[];
}

/**
 * `prune`, with fitting and applying apart. The scored table needs no label.
 *
 * @example
 * const model = new Pruner({ keep: 'customer', label: 'churned', best: 50 }).fit(training);
 * model.transform(scoring); // without the columns in model.dropped
 */
export class Pruner extends StepEstimator<PruneOptions> {
  constructor(params: PruneOptions = {}) {
    super(params);
  }

  override fit(table: TableInput, options?: ComputeOptions): PrunerModel {
    return this.restore(super.fit(table, options).toJSON());
  }

  override restore(state: unknown): PrunerModel {
    return { ...super.restore(state), dropped: readDropped(state) };
  }

  /** @internal */
  protected step(): SavedStep {
    return pruneStep(this.params);
  }
}
