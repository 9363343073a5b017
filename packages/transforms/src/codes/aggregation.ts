import { aggregateNode, column, optionFault, within } from '@featureloom/core/internal';
import type { AggregateName, MeasureOptions } from '@featureloom/core/internal';
import type { ComputeOptions, TableInput } from '@featureloom/engine';
import { computeFrom } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import { checkList, checkNames, checkOptions, type Names } from '../options.js';
import { decode } from './decode.js';

const AGGREGATES: Readonly<Record<number, AggregateName>> = {
  1: 'sum',
  2: 'mean',
  3: 'stddev',
  4: 'max',
  5: 'min',
  6: 'count',
  7: 'countDistinct',
  8: 'variance',
  9: 'percentile',
  10: 'percentile',
  11: 'median',
  12: 'mode',
};

export interface AggregationOp {
  /** 1 sum, 2 mean, 3 stddev, 4 max, 5 min, 6 count, 7 distinct count, 8 variance, 9 percentile, 10 quantile, 11 median, 12 most frequent. */
  readonly aggregation: number;
  readonly feature: Names;
  /** One name for each feature. */
  readonly output_column_name: Names;
  /** For codes 9 and 10, from 0 to 1. Defaults to 0.5. */
  readonly p?: number;
}

export interface AggregationArguments {
  readonly entity_column: Names;
  readonly aggregation_ops: readonly AggregationOp[];
}

/**
 * One row per entity, sorted, from a maxaifeaturization dictionary. Nulls are skipped.
 *
 * @example
 * const mean = { aggregation: 2, feature: ['revenue'], output_column_name: ['mean_revenue'] };
 * new Aggregation(sales, { entity_column: 'customer', aggregation_ops: [mean] }).execute();
 */
export class Aggregation {
  constructor(
    private readonly table: TableInput,
    private readonly dictionary: AggregationArguments,
  ) {}

  execute(options?: ComputeOptions): ColumnTable {
    checkOptions('a dictionary', this.dictionary, ['entity_column', 'aggregation_ops']);
    const { entity_column, aggregation_ops } = this.dictionary;
    if (entity_column === undefined) throw optionFault('entity_column', undefined, 'Name the key.');
    const by = checkNames('entity_column', entity_column);
    const measures = checkList('aggregation_ops', aggregation_ops).flatMap((op, index) =>
      within({ place: `aggregation_ops[${index}]`, path: ['aggregation_ops', index] }, () =>
        measuresOf(op),
      ),
    );
    return computeFrom(this.table, options, (input) => aggregateNode(input, { by, measures }));
  }
}

function measuresOf(op: AggregationOp): MeasureOptions[] {
  checkOptions('an aggregation', op, ['aggregation', 'feature', 'output_column_name', 'p']);
  const agg = decode('aggregation', op.aggregation, AGGREGATES);
  const p = op.p ?? (agg === 'percentile' ? 0.5 : undefined);
  const features = checkNames('feature', op.feature);
  const names = checkNames('output_column_name', op.output_column_name);
  if (features.length === 0) throw optionFault('feature', op.feature, 'Name a column.');
  if (names.length !== features.length) {
    throw optionFault(
      'output_column_name',
      op.output_column_name,
      'Give one name for each feature.',
    );
  }
  return names.map((name, index) => ({
    name,
    aggregation: { agg, of: column(features[index]), p },
  }));
}
