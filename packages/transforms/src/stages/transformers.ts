import type { ComputeOptions, TableInput } from '@featureloom/engine';
import { computeFrom } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import type { CategorizeOptions } from '../categories/categorize.js';
import { featureFilterNode, type FeatureFilterOptions } from '../cleaning/feature-filter.js';
import { operationNode } from '../columns/transform-step.js';
import { categorize } from '../functions.js';
import { checkOptions, checkText } from '../options.js';
import { Stage, type Transformer } from './stage.js';

export interface TokenizerOptions {
  readonly inputCol: string;
  readonly outputCol: string;
}

export interface HashingTFOptions extends TokenizerOptions {
  /** The vector's size. Defaults to 262,144. */
  readonly numFeatures?: number;
  /** Gives 1 for a term that is present, instead of its count. */
  readonly binary?: boolean;
}

abstract class ColumnStage<Params extends TokenizerOptions> extends Stage<Params> {
  getInputCol(): string {
    return checkText('inputCol', this.params.inputCol);
  }

  getOutputCol(): string {
    return checkText('outputCol', this.params.outputCol);
  }
}

/**
 * Lower-cases text and splits it at white space, into the same tokens as Spark ML. Null stays null.
 *
 * @example
 * new Tokenizer({ inputCol: 'review', outputCol: 'words' }).transform(reviews);
 */
export class Tokenizer extends ColumnStage<TokenizerOptions> implements Transformer {
  transform(table: TableInput, options?: ComputeOptions): ColumnTable {
    checkOptions('options for Tokenizer', this.params, ['inputCol', 'outputCol']);
    const operation = { op: 'tokenize', of: this.getInputCol(), as: this.getOutputCol() } as const;
    return computeFrom(table, options, (input) => operationNode(input, operation));
  }
}

/**
 * Counts terms into a sparse vector, with the same indices as Spark ML 3 and 4. Null stays null.
 *
 * @example
 * new HashingTF({ inputCol: 'words', outputCol: 'features', numFeatures: 1024 }).transform(tokenized);
 */
export class HashingTF extends ColumnStage<HashingTFOptions> implements Transformer {
  transform(table: TableInput, options?: ComputeOptions): ColumnTable {
    const { params } = this;
    checkOptions('options for HashingTF', params, [
      'inputCol',
      'outputCol',
      'numFeatures',
      'binary',
    ]);
    const { numFeatures, binary } = params;
    const names = { of: this.getInputCol(), as: this.getOutputCol() };
    return computeFrom(table, options, (input) =>
      operationNode(input, { op: 'hashingTF', ...names, numFeatures, binary }),
    );
  }
}

/**
 * `categorize` as a stage.
 *
 * @example
 * new CategoryHandler({ xml: await readFile('levels.xml') }).transform(staff);
 */
export class CategoryHandler extends Stage<CategorizeOptions> implements Transformer {
  transform(table: TableInput, options?: ComputeOptions): ColumnTable {
    return categorize(table, this.params, options);
  }
}

/**
 * Keeps or drops columns by name. To drop them by what they hold, use `prune`.
 *
 * @example
 * new FeatureFilter({ drop: ['ssn', 'raw_*'] }).transform(staff);
 */
export class FeatureFilter extends Stage<FeatureFilterOptions> implements Transformer {
  transform(table: TableInput, options?: ComputeOptions): ColumnTable {
    return computeFrom(table, options, (input) => featureFilterNode(input, this.params));
  }
}
