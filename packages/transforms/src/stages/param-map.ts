import { FeatureloomError, quote } from '@featureloom/core/internal';
import type { PipelineStage, Stage } from './stage.js';

/**
 * Parameters that override those of a pipeline's stages for one fit. The stages do not change.
 *
 * @example
 * pipeline.fit(table, { params: new ParamMap().put(hashingTF, { numFeatures: 1024 }) });
 */
export class ParamMap {
  readonly #changes = new Map<Stage<object>, object>();

  put<Params extends object>(stage: Stage<Params>, changes: Partial<NoInfer<Params>>): this {
    if (typeof stage?.copy !== 'function') {
      throw new FeatureloomError(
        'INVALID_OPTION',
        `${nameOfStage(stage)} has no parameters to set`,
        {
          fix: 'Give a stage whose class extends Stage.',
        },
      );
    }
    this.#changes.set(stage, { ...this.#changes.get(stage), ...changes });
    return this;
  }

  /** Each stage, with what was put for it. */
  entries(): [Stage<object>, object][] {
    return [...this.#changes];
  }
}

/** A stage's class, or a function's name. */
export function nameOfStage(stage: PipelineStage | Stage<object>): string {
  if (typeof stage === 'function') return stage.name || 'function';
  return typeof stage === 'object' && stage ? (stage.constructor?.name ?? 'Object') : quote(stage);
}
