import type { ComputeOptions, TableInput } from '@featureloom/engine';
import type { ColumnTable } from 'arquero';
import { Pipeline, type PipelineModel } from '../stages/pipeline.js';
import type { PipelineStage } from '../stages/stage.js';
import type { GroupFeature, NonGroupFeature, WindowFeature } from './row-features.js';

/**
 * Chains stages over a table. Those that learn do so from what the earlier ones gave.
 *
 * @example
 * new WorkflowBuilder(staff).apply(new OutlierFilter()).apply(new Imputer({ by: 'office' })).toDF();
 */
export class WorkflowBuilder<Applied extends PipelineStage = PipelineStage> {
  readonly #stages: Applied[] = [];
  #fitted: { model: PipelineModel; table: ColumnTable } | undefined;

  constructor(
    private readonly table: TableInput,
    private readonly options?: ComputeOptions,
  ) {}

  apply(...stages: readonly Applied[]): this {
    this.#stages.push(...stages);
    this.#fitted = undefined;
    return this;
  }

  /** The table after all stages. */
  toDF(): ColumnTable {
    return this.#fit().table;
  }

  /** What the stages learned from this table, to apply to others. */
  toModel(): PipelineModel {
    return this.#fit().model;
  }

  /** The stages alone, to fit to another table or to use as one stage. */
  toPipeline(): Pipeline {
    return new Pipeline({ stages: this.#stages });
  }

  #fit(): { model: PipelineModel; table: ColumnTable } {
    return (this.#fitted ??= this.toPipeline().fitTransform(this.table, this.options));
  }
}

/**
 * Adds features one after the other. Each sees those before it.
 *
 * @example
 * new FeatureBuilder(staff).apply(tenureRatio).apply(teamCount).toDF();
 */
export class FeatureBuilder extends WorkflowBuilder<
  NonGroupFeature | GroupFeature | WindowFeature
> {}
