import {
  RANKINGS,
  checkFlag,
  checkUniqueNames,
  checkWholeNumber,
  col,
  optionFault,
  within,
} from '@featureloom/core/internal';
import type { Ranking } from '@featureloom/core/internal';
import type { ComputeOptions, TableInput } from '@featureloom/engine';
import type { ColumnTable } from 'arquero';
import type { WindowOperation } from '../frames/window.js';
import { window } from '../functions.js';
import { checkList, checkNames, checkOptions, checkText, type Names } from '../options.js';
import { decode } from './decode.js';

const OPERATIONS: Readonly<Record<number, WindowOperation['op'] & string>> = {
  1: 'diff',
  2: 'mean',
  3: 'median',
  4: 'sum',
  5: 'max',
  6: 'min',
  7: 'stddev',
  8: 'variance',
  9: 'lead',
  10: 'lag',
  11: 'cumeDist',
  12: 'rowNumber',
  13: 'rank',
  14: 'denseRank',
  15: 'percentRank',
};

export interface WindowOp {
  /** Codes 11 to 15 go by `order_col`, and need none. */
  readonly feature?: string;
  /** 1 difference, 2 mean, 3 median, 4 sum, 5 max, 6 min, 7 stddev, 8 variance, 9 lead, 10 lag, 11 cumulative distribution, 12 row number, 13 rank, 14 dense rank, 15 percent rank. */
  readonly operation: number;
  readonly output_column_name: string;
  /** For codes 1, 9 and 10, how many rows away. Defaults to 1. */
  readonly n?: number;
}

export interface WindowOperationsArguments {
  readonly window_spec: {
    readonly partition_cols?: Names;
    readonly order_col: Names;
    /** Defaults to true. */
    readonly asc?: boolean;
    /** For codes 2 to 8: rows that end at the current one. Left out, all rows so far. */
    readonly window_size?: number | null;
  };
  readonly window_ops: readonly WindowOp[];
}

/**
 * `window`, from a maxaifeaturization dictionary.
 *
 * @example
 * new WindowOperations(weeks, {
 *   window_spec: { partition_cols: ['dept'], order_col: 'date', asc: true, window_size: 7 },
 *   window_ops: [{ feature: 'sales', operation: 2, output_column_name: 'sales_mean' }],
 * }).execute();
 */
export class WindowOperations {
  constructor(
    private readonly table: TableInput,
    private readonly dictionary: WindowOperationsArguments,
  ) {}

  execute(options?: ComputeOptions): ColumnTable {
    checkOptions('a dictionary', this.dictionary, ['window_spec', 'window_ops']);
    const { window_spec: spec, window_ops } = this.dictionary;
    const frame = within({ place: 'window_spec', path: ['window_spec'] }, () => {
      checkOptions('window_spec', spec, ['partition_cols', 'order_col', 'asc', 'window_size']);
      if (spec.order_col === undefined) throw optionFault('order_col', undefined, 'Name a column.');
      const size = spec.window_size ?? undefined;
      return {
        by: checkNames('partition_cols', spec.partition_cols),
        orderBy: checkNames('order_col', spec.order_col),
        descending: !checkFlag('asc', spec.asc, true),
        size: size === undefined ? size : checkWholeNumber('window_size', size, 1),
      };
    });
    const features = checkList('window_ops', window_ops).map((op, index) =>
      within({ place: `window_ops[${index}]`, path: ['window_ops', index] }, () => featureOf(op)),
    );
    checkUniqueNames(
      features.map(([name]) => ({ name, type: 'unknown' })),
      'Give each its own name.',
    );
    return window(this.table, { ...frame, features: Object.fromEntries(features) }, options);
  }
}

function featureOf(written: WindowOp): [string, WindowOperation] {
  checkOptions('an operation', written, ['feature', 'operation', 'output_column_name', 'n']);
  const op = decode('operation', written.operation, OPERATIONS);
  const of = RANKINGS.includes(op as Ranking)
    ? undefined
    : col(checkText('feature', written.feature));
  const name = checkText('output_column_name', written.output_column_name);
  return [name, { op, of, n: written.n } as WindowOperation];
}
