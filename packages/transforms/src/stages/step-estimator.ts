import type { ComputeOptions, TableInput } from '@featureloom/engine';
import { checkStateHeader } from '../state.js';
import type { FittedState } from '../state.js';
import { applyStep, learnStep } from '../step.js';
import type { Step } from '../step.js';
import { Stage } from './stage.js';
import type { Estimator, Model } from './stage.js';

/** A model of one of our own estimators, which can always be saved. */
export interface FittedModel extends Model {
  toJSON(): FittedState;
}

/** A fitted step as a stage. */
export abstract class StepEstimator<Params extends object>
  extends Stage<Params>
  implements Estimator
{
  /** @internal */
  protected abstract step(): Step;

  /** Learns from a table. The model applies that to any table, and gives the same columns. */
  fit(table: TableInput, options?: ComputeOptions): FittedModel {
    return this.restore(learnStep(this.step(), table, options));
  }

  /** The model of a saved state, which must come from an estimator with the same options. */
  restore(state: unknown): FittedModel {
    const step = this.step();
    checkStateHeader(step.kind, state);
    return {
      transform: (table, options) => applyStep(step, table, state, options),
      toJSON: () => state as FittedState,
    };
  }
}
