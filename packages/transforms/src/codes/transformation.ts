import { checkFlag, optionFault, within } from '@featureloom/core/internal';
import type { ComputeOptions, TableInput } from '@featureloom/engine';
import type { ColumnTable } from 'arquero';
import type { ColumnOperation } from '../columns/operations.js';
import { transform } from '../functions.js';
import { checkList, checkNames, checkOptions, type Names } from '../options.js';
import { ColumnTransformer } from '../stages/estimators.js';
import type { FittedModel } from '../stages/step-estimator.js';
import { decode } from './decode.js';

const OPERATIONS: Readonly<Record<number, ColumnOperation['op']>> = {
  2: 'zScore',
  3: 'exp',
  4: 'log',
  5: 'reciprocal',
  6: 'boxCox',
  7: 'bin',
  8: 'index',
  9: 'oneHot',
  10: 'concat',
  11: 'split',
  12: 'upper',
  13: 'lower',
  14: 'trim',
  15: 'timeToIso',
  16: 'epochToIso',
};

const DEFAULT_BINS = 10;
const KEYS = [
  'feature',
  'transformation',
  'rules',
  'rule_expression',
  'output_column_name',
  'retain_original',
];
const RULES = ['lambda', 'edges', 'bins', 'strategy', 'delimiter', 'format', 'unit'];

export interface TransformOp {
  /** One column, or several for code 10 or with one output name each. */
  readonly feature: Names;
  /** 2 z-score, 3 exp, 4 log, 5 reciprocal, 6 Box-Cox, 7 bins, 8 index, 9 one-hot, 10 concat, 11 split, 12 upper, 13 lower, 14 trim, 15 text to ISO 8601, 16 epoch to ISO 8601. */
  readonly transformation: number;
  /** The operation's own options, such as `{ bins: 4 }` or `{ delimiter: '-' }`. */
  readonly rules?: Readonly<Record<string, unknown>> | null;
  /** Must be empty. */
  readonly rule_expression?: string | null;
  /** Left out or empty, the column is replaced. */
  readonly output_column_name?: Names;
  /** Defaults to true. */
  readonly retain_original?: boolean;
}

export interface TransformationArguments {
  readonly transform_ops: readonly TransformOp[];
}

/**
 * `transform`, from a maxaifeaturization dictionary.
 *
 * @example
 * const score = { feature: ['sales'], transformation: 2, output_column_name: 'sales_z' };
 * new Transformation(weeks, { transform_ops: [score] }).execute();
 */
export class Transformation {
  constructor(
    private readonly table: TableInput,
    private readonly dictionary: TransformationArguments,
  ) {}

  execute(options?: ComputeOptions): ColumnTable {
    return transform(this.table, this.#operations(), options);
  }

  /** What `execute` would learn from this table, to apply to others. */
  fit(options?: ComputeOptions): FittedModel {
    return this.toEstimator().fit(this.table, options);
  }

  /** The operations as a stage, which can also restore a saved model. */
  toEstimator(): ColumnTransformer {
    return new ColumnTransformer({ operations: this.#operations() });
  }

  #operations(): ColumnOperation[] {
    checkOptions('a dictionary', this.dictionary, ['transform_ops']);
    return checkList('transform_ops', this.dictionary.transform_ops).flatMap((op, index) =>
      within({ place: `transform_ops[${index}]`, path: ['transform_ops', index] }, () =>
        operationsOf(op),
      ),
    );
  }
}

function operationsOf(written: TransformOp): ColumnOperation[] {
  checkOptions('a transformation', written, KEYS);
  const op = decode('transformation', written.transformation, OPERATIONS);
  if (written.rule_expression) {
    throw optionFault(
      'rule_expression',
      written.rule_expression,
      'Leave it empty, and put options in "rules".',
    );
  }
  const rules = written.rules ?? {};
  within({ path: ['rules'] }, () => checkOptions('rules', rules, RULES));
  const shared = {
    ...(op === 'bin' && !('edges' in rules) && { bins: DEFAULT_BINS }),
    ...rules,
    op,
    keep: checkFlag('retain_original', written.retain_original, true),
  };
  // The operations check their own options when they run.
  return namingsOf(op, written).map((naming) => ({ ...shared, ...naming }) as ColumnOperation);
}

function namingsOf(op: string, written: TransformOp): { of: Names; as?: Names }[] {
  const features = checkNames('feature', written.feature);
  const names = checkNames('output_column_name', written.output_column_name || undefined);
  if (features.length === 0) throw optionFault('feature', written.feature, 'Name a column.');
  if (op === 'concat' && names.length <= 1) return [{ of: features, as: names.at(0) }];
  if (op === 'split' && features.length === 1 && names.length > 1)
    return [{ of: features[0], as: names }];
  if (op !== 'concat' && [0, features.length].includes(names.length)) {
    return features.map((of, index) => ({ of, as: names.at(index) }));
  }
  throw optionFault(
    'output_column_name',
    written.output_column_name,
    'Give one name for each result.',
  );
}
