import { FeatureloomError, type ErrorContext } from '@featureloom/core/internal';
import { toArquero, type ComputeOptions, type TableInput } from '@featureloom/engine';
import type { ColumnTable } from 'arquero';
import { nameOfStage } from './param-map.js';
import type { Estimator, Model, PipelineStage, Transformer } from './stage.js';

export function stageContext(stage: PipelineStage, index: number): ErrorContext {
  return { place: `stage ${index + 1} (${nameOfStage(stage)})`, path: ['stages', index] };
}

export function isEstimator(stage: PipelineStage): stage is Estimator {
  return typeof (stage as Partial<Estimator> | undefined)?.fit === 'function';
}

export function toTransformer(stage: Exclude<PipelineStage, Estimator>): Transformer {
  if (typeof stage === 'function') {
    return { transform: (table, options) => stage(toArquero(table, options), options) };
  }
  if (typeof stage?.transform === 'function') return stage;
  throw new FeatureloomError('INVALID_OPTION', `${nameOfStage(stage)} is not a stage`, {
    fix: 'Give a function of a table, or an object with transform(table) or fit(table).',
  });
}

export function fitStage(
  stage: PipelineStage,
  table: ColumnTable,
  options?: ComputeOptions,
): Model {
  return toTransformer(isEstimator(stage) ? stage.fit(table, options) : stage);
}

/** Users' stages always get an Arquero table, and must give a table back. */
export function runStage(model: Model, table: ColumnTable, options?: ComputeOptions): ColumnTable {
  const result: unknown = model.transform(table, options);
  if (typeof result === 'object' && result && 'numRows' in result)
    return toArquero(result as TableInput, options);
  throw new FeatureloomError('INVALID_DATA', 'No table was returned', {
    fix: 'Return an Arquero or Arrow table, not a promise or a list of rows.',
  });
}
