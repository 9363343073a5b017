import type { ComputeOptions, TableInput } from '@featureloom/engine';
import { learnFrom, lowerOn, runNow } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { readState, type FittedState } from '../state.js';
import { runStep, type SavedStep } from '../step.js';
import { Stage, type Estimator, type Model } from './stage.js';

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
  protected abstract step(): SavedStep;

  /** Learns from a table. The model applies that to any table, and gives the same columns. */
  fit(table: TableInput, options?: ComputeOptions): FittedModel {
    return this.restore(learnFrom(table, options, this.step().learn));
  }

  /**
   * Fits, and also gives the table to train on. With `targetEncode`, that differs from the model's
   * `transform` of the same table, which would show each row its own label.
   */
  fitTransform(
    table: TableInput,
    options: ComputeOptions = {},
  ): { model: FittedModel; table: ColumnTable } {
    const restore = (state: unknown): FittedModel => this.restore(state);
    return runNow(options, lowerOn(table, this.step()), function* (runner, { root, learned }) {
      return { model: restore(learned), table: yield* runner.result(root) };
    });
  }

  /** The model of a saved state, which must come from an estimator with the same options. */
  restore(state: unknown): FittedModel {
    const step = this.step();
    readState(step.kind, undefined, state);
    return {
      transform: (table, options) => runStep(step, table, options, { learned: state }),
      toJSON: () => state as FittedState,
    };
  }
}
