import { imputeStep, type ImputeOptions } from '../cleaning/impute.js';
import type { OutlierOptions } from '../cleaning/outlier-methods.js';
import { outlierStep } from '../cleaning/outliers.js';
import type { ColumnOperation } from '../columns/operations.js';
import { transformStep } from '../columns/transform-step.js';
import { checkOptions } from '../options.js';
import type { SavedStep } from '../step.js';
import { StepEstimator } from './step-estimator.js';

export interface ColumnTransformerOptions {
  readonly operations: readonly ColumnOperation[];
}

/**
 * `transform`, with fitting and applying apart.
 *
 * @example
 * const model = new ColumnTransformer({ operations: [{ op: 'oneHot', of: 'store' }] }).fit(training);
 * model.transform(scoring); // the columns that training gave
 */
export class ColumnTransformer extends StepEstimator<ColumnTransformerOptions> {
  /** @internal */
  protected step(): SavedStep {
    checkOptions('options for ColumnTransformer', this.params, ['operations']);
    return transformStep(this.params.operations);
  }
}

/**
 * `impute`, with fitting and applying apart. A group that was not fitted gets the whole table's fill.
 *
 * @example
 * new Imputer({ by: 'office' }).fit(training).transform(scoring);
 */
export class Imputer extends StepEstimator<ImputeOptions> {
  constructor(params: ImputeOptions = {}) {
    super(params);
  }

  /** @internal */
  protected step(): SavedStep {
    return imputeStep(this.params);
  }
}

/**
 * `outliers`, with fitting and applying apart.
 *
 * @example
 * new OutlierFilter({ columns: 'salary', action: 'clip' }).fit(training).transform(scoring);
 */
export class OutlierFilter extends StepEstimator<OutlierOptions> {
  constructor(params: OutlierOptions = {}) {
    super(params);
  }

  /** @internal */
  protected step(): SavedStep {
    return outlierStep(this.params);
  }
}
