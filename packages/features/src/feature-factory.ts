import type { TableInput } from '@featureloom/engine';
import type { ColumnTable } from 'arquero';
import { computeFeatures, fitFeatures, withDefaults } from './append-features.js';
import type { AppendOptions, DatasetAppendOptions } from './append-features.js';
import type { Dataset } from './model/dataset.js';
import type { FeatureInput } from './model/feature-set.js';
import type { GroupBy } from './model/grouper.js';
import { readFeatureState, type FeatureState } from './plan/state.js';

/** A table in memory gives its result at once, and a core gives a promise. */
type Outcome<Table, Result> = Table extends Dataset ? Promise<Result> : Result;
type OptionsFor<Table> = Table extends Dataset ? DatasetAppendOptions : AppendOptions;

/**
 * `appendFeatures` with default options, and its two halves for training and scoring.
 *
 * @example
 * const ff = new FeatureFactory({ time: 'sold_at', snapshot: '2024-06-30' });
 * const state = ff.fit(history, 'customer', features);
 * ff.transform(latest, 'customer', features, state, { snapshot: '2024-09-30' });
 */
export class FeatureFactory {
  readonly #defaults: AppendOptions;

  constructor(defaults: AppendOptions = {}) {
    this.#defaults = { ...defaults };
  }

  /** Fits and computes in one call, with labels. */
  appendFeatures<Table extends TableInput | Dataset>(
    table: Table,
    groupBy: GroupBy,
    features: FeatureInput,
    options?: OptionsFor<Table>,
  ): Outcome<Table, ColumnTable> {
    const call = { groupBy, features, options: withDefaults(this.#defaults, options ?? {}) };
    return computeFeatures(table, call) as Outcome<Table, ColumnTable>;
  }

  /** Finds the values of `auto` and `top` categories before the latest cutoff. Nulls are no value. */
  fit<Table extends TableInput | Dataset>(
    table: Table,
    groupBy: GroupBy,
    features: FeatureInput,
    options?: OptionsFor<Table>,
  ): Outcome<Table, FeatureState> {
    const call = { groupBy, features, options: withDefaults(this.#defaults, options ?? {}) };
    return fitFeatures(table, call) as Outcome<Table, FeatureState>;
  }

  /** Gives the feature columns that training gave, and no labels. A new category counts in totals only. */
  transform<Table extends TableInput | Dataset>(
    table: Table,
    groupBy: GroupBy,
    features: FeatureInput,
    state: FeatureState,
    options?: OptionsFor<Table>,
  ): Outcome<Table, ColumnTable> {
    const call = { groupBy, features, options: withDefaults(this.#defaults, options ?? {}) };
    return computeFeatures(table, { ...call, state: readFeatureState(state) }) as Outcome<
      Table,
      ColumnTable
    >;
  }
}
