import {
  aggregateWords,
  columnOrigin,
  counted,
  printExpression,
  quote,
} from '@featureloom/core/internal';
import type {
  TypedAggregation,
  ColumnReference,
  Frame,
  SeriesNode,
  WindowNode,
} from '@featureloom/core/internal';
import type { ColumnNote } from '../steps/step.js';

type ColumnWords = Pick<ColumnNote, 'definition' | 'window'>;

const RANKING_WORDS = {
  rowNumber: 'Row number',
  rank: 'Rank',
  denseRank: 'Dense rank',
  percentRank: 'Percent rank',
  cumeDist: 'Cumulative share of rows',
};

const ESTIMATE_WORDS = {
  pearson: 'Autocorrelation (Pearson)',
  standard: 'Autocorrelation',
  partial: 'Partial autocorrelation',
};

/** What the plan says about a column, at the node that makes or reads it. */
export function defineColumn(column: ColumnReference): ColumnWords {
  const { node, name } = column;
  const { index } = columnOrigin(column);
  switch (node.kind) {
    case 'scan':
      return { definition: `Column ${quote(name)} of table ${quote(node.table)}.` };
    case 'derive':
      return { definition: `Computed as ${printExpression(node.columns[index!].value)}.` };
    case 'aggregate':
      if (index === undefined) return { definition: 'The last day that the features see.' };
      return { definition: `${aggregationWords(node.measures[index])}${perGroup(node.by)}.` };
    case 'window':
      return defineWindowColumn(node, index!);
    case 'series':
      return defineSeriesColumn(node, index!);
    default:
      return { definition: 'Looked up in what was fitted.' };
  }
}

function aggregationWords({ agg, of, other, constants }: TypedAggregation): string {
  const isOfRows = of.kind === 'literal' && of.value === true;
  return aggregateWords(agg, isOfRows ? undefined : of, (name) => constants?.[name] ?? other);
}

function perGroup(by: readonly string[]): string {
  return by.length === 0 ? '' : `, per ${by.join(' and ')}`;
}

function defineWindowColumn(node: WindowNode, index: number): ColumnWords {
  const { operation } = node.columns[index];
  const direction = node.descending ? ', descending' : '';
  const order =
    node.orderBy.length > 0 ? `, in order of ${node.orderBy.join(', ')}${direction}` : '';
  const scope = `${perGroup(node.by)}${order}.`;
  if (operation.kind === 'ranking') return { definition: RANKING_WORDS[operation.ranking] + scope };
  if (operation.kind === 'offset') {
    const { of, rows } = operation;
    const window = `${counted(Math.abs(rows), 'row')} ${rows < 0 ? 'earlier' : 'later'}`;
    return { definition: `Value of ${printExpression(of)} ${window}${scope}`, window };
  }
  const window = frameWords(operation.frame);
  return {
    definition: `${aggregationWords(operation.aggregation)} over ${window}${scope}`,
    window,
  };
}

function frameWords(frame: Frame): string {
  if (frame.kind === 'group') return 'all rows';
  const end = frame.shift === 0 ? 'this row' : `${counted(frame.shift, 'row')} before this one`;
  if (frame.size === undefined) return `all rows up to ${end}`;
  if (typeof frame.size === 'number') return `the ${counted(frame.size, 'row')} up to ${end}`;
  const { amount, unit } = frame.size;
  const isHours = unit === 'second' && amount % 3600 === 0;
  return `the ${isHours ? counted(amount / 3600, 'hour') : counted(amount, unit)} up to ${end}`;
}

function defineSeriesColumn({ operation, value, by }: SeriesNode, index: number): ColumnWords {
  const series = printExpression(value.kind === 'cast' ? value.value : value);
  if (operation.kind === 'autocorrelation') {
    const estimate = ESTIMATE_WORDS[operation.estimate];
    return { definition: `${estimate} of ${series} at lag ${index + 1}${perGroup(by)}.` };
  }
  const part = ['Trend', 'Seasonal part', 'Residual'][index];
  const method = operation.method === 'loess' ? 'STL' : 'moving averages';
  return { definition: `${part} of ${series}, by ${method}${perGroup(by)}.` };
}
