export { categorize, group, impute, outliers, sessions, transform, window } from './functions.js';
export type { CategorizeOptions } from './categories/categorize.js';
export type { CategoryLevel, CategoryRule } from './categories/read-rules.js';
export type { FeatureFilterOptions } from './cleaning/feature-filter.js';
export type { ImputeOptions } from './cleaning/impute.js';
export type { OutlierOptions } from './cleaning/outlier-methods.js';
export type { ColumnOperation } from './columns/operations.js';
export type { GroupAggregate, GroupFormula, GroupOptions } from './frames/group.js';
export type { SessionsOptions } from './frames/sessions.js';
export type { WindowOperation, WindowOptions } from './frames/window.js';

export { ColumnTransformer, Imputer, OutlierFilter } from './stages/estimators.js';
export type { ColumnTransformerOptions } from './stages/estimators.js';
export { ParamMap } from './stages/param-map.js';
export { Pipeline, type PipelineModel, type PipelineOptions } from './stages/pipeline.js';
export { Stage } from './stages/stage.js';
export type { Estimator, Model, PipelineStage, Transformer } from './stages/stage.js';
export type { FittedModel } from './stages/step-estimator.js';
export { CategoryHandler, FeatureFilter, HashingTF, Tokenizer } from './stages/transformers.js';
export type { HashingTFOptions, TokenizerOptions } from './stages/transformers.js';

export {
  GroupFeature,
  NonGroupFeature,
  WindowFeature,
  safeDivision,
} from './builders/row-features.js';
export { FeatureBuilder, WorkflowBuilder } from './builders/workflow-builder.js';

export { Aggregation, type AggregationArguments } from './codes/aggregation.js';
export { Transformation, type TransformationArguments } from './codes/transformation.js';
export { WindowOperations, type WindowOperationsArguments } from './codes/window-operations.js';

export type { DroppedColumn } from './prune/find-useless.js';
export type { PruneOptions } from './prune/options.js';
export { prune, type PruneResult } from './prune/prune.js';
export { Pruner, type PrunerModel } from './prune/pruner.js';
