import { FeatureloomError, within, type ErrorContext } from '@featureloom/core/internal';
import { toArquero, type ComputeOptions, type TableInput } from '@featureloom/engine';
import type { ColumnTable } from 'arquero';
import { z } from 'zod';
import { checkList, checkOptions } from '../options.js';
import { checkSameFit, makeState, readState, type FittedState } from '../state.js';
import { nameOfStage, type ParamMap } from './param-map.js';
import { fitStage, isEstimator, runStage, stageContext, toTransformer } from './run-stage.js';
import type { Estimator, Model, PipelineStage } from './stage.js';
import { StepEstimator, type FittedModel } from './step-estimator.js';

export interface PipelineOptions extends ComputeOptions {
  readonly params?: ParamMap;
}

/** A fitted pipeline. */
export interface PipelineModel extends FittedModel {
  /** The pipeline's stages, with each estimator replaced by its model. */
  readonly stages: readonly Model[];
}

/**
 * Stages in order, each of which learns from the result of those before it. A pipeline is itself a stage.
 *
 * @example
 * const model = new Pipeline({ stages: [tokenizer, hashingTF] }).fit(training);
 * model.transform(scoring);
 */
export class Pipeline implements Estimator {
  readonly stages: readonly PipelineStage[];

  constructor(options: { readonly stages: readonly PipelineStage[] }) {
    checkOptions('options for Pipeline', options, ['stages']);
    this.stages = [...checkList('stages', options.stages)];
    this.stages.forEach((stage, index) => {
      if (!isEstimator(stage)) within(stageContext(stage, index), () => toTransformer(stage));
    });
  }

  fit(table: TableInput, options: PipelineOptions = {}): PipelineModel {
    return this.#fit(table, options, false).model;
  }

  /** Fits, and also gives the transformed table, with each stage run once. */
  fitTransform(
    table: TableInput,
    options: PipelineOptions = {},
  ): { model: PipelineModel; table: ColumnTable } {
    return this.#fit(table, options, true);
  }

  /** The model of a saved state. The stages and `params` must be those that it was fitted with. */
  restore(state: unknown, { params }: Pick<PipelineOptions, 'params'> = {}): PipelineModel {
    const stages = withParams(this, params);
    const saved = readState('pipeline', z.object({ stages: z.array(z.unknown()) }), state).stages;
    checkSameFit('a number of stages of', saved.length, stages.length);
    const models = stages.map((stage, index) =>
      within(stageContext(stage, index), () => {
        if (!isEstimator(stage)) return toTransformer(stage);
        if (!stage.restore) throw unsaveable('restore(state)');
        return stage.restore(saved[index]);
      }),
    );
    return pipelineModel(stages, models);
  }

  #fit(
    input: TableInput,
    { params, ...options }: PipelineOptions,
    needsResult: boolean,
  ): { model: PipelineModel; table: ColumnTable } {
    const stages = withParams(this, params);
    const runCount = needsResult ? stages.length : stages.findLastIndex(isEstimator);
    let table = toArquero(input, options);
    const models = stages.map((stage, index) =>
      within(stageContext(stage, index), () => {
        if (index < runCount && isOwnEstimator(stage)) {
          const fitted = stage.fitTransform(table, options);
          table = fitted.table;
          return fitted.model;
        }
        const model = fitStage(stage, table, options);
        if (index < runCount) table = runStage(model, table, options);
        return model;
      }),
    );
    return { model: pipelineModel(stages, models), table };
  }
}

/** Ours can tell the rows that they have learnt from, as a target encoding must. A subclass may fit its own way. */
function isOwnEstimator(stage: PipelineStage): stage is Pipeline | StepEstimator<object> {
  return [Pipeline, StepEstimator].some(
    (kind) => stage instanceof kind && stage.fit === kind.prototype.fit,
  );
}

/** The stages with their parameters overridden, also inside nested pipelines. */
function withParams(pipeline: Pipeline, params: ParamMap | undefined): readonly PipelineStage[] {
  const copies = new Map<object, object>(
    params?.entries().map(([stage, changes]) => [stage, stage.copy(changes)]),
  );
  const unused = new Set(copies.keys());
  const replace = (stage: PipelineStage): PipelineStage => {
    unused.delete(stage);
    if (stage instanceof Pipeline) return new Pipeline({ stages: stage.stages.map(replace) });
    return (copies.get(stage) as PipelineStage | undefined) ?? stage;
  };
  const stages = pipeline.stages.map(replace);
  if (unused.size === 0) return stages;
  const name = nameOfStage([...unused][0] as PipelineStage);
  throw new FeatureloomError(
    'INVALID_OPTION',
    `The parameter map sets a ${name} that is not in the pipeline`,
    {
      fix: "Give put() the very object that is among the pipeline's stages.",
    },
  );
}

function pipelineModel(stages: readonly PipelineStage[], models: readonly Model[]): PipelineModel {
  const contextOf = (index: number): ErrorContext => stageContext(stages[index], index);
  const stateOf = (model: Model, index: number): unknown => {
    if (!isEstimator(stages[index])) return null;
    if (!model.toJSON) throw unsaveable('toJSON()');
    return model.toJSON();
  };
  return {
    stages: models,
    transform: (input, options) =>
      models.reduce(
        (table, model, index) => within(contextOf(index), () => runStage(model, table, options)),
        toArquero(input, options),
      ),
    toJSON: (): FittedState =>
      makeState('pipeline', {
        stages: models.map((model, index) => within(contextOf(index), () => stateOf(model, index))),
      }),
  };
}

function unsaveable(method: string): FeatureloomError {
  return new FeatureloomError('INVALID_STATE', `There is no ${method}`, {
    fix: 'To save a pipeline, give each of your estimators restore(state), and its model toJSON().',
  });
}
