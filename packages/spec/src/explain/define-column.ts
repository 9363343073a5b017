import {
  aggregateWords,
  columnOrigin,
  counted,
  describeDuration,
  describeWindow,
  printExpression,
  quote,
} from '@featureloom/core/internal';
import type {
  AggregateNode,
  Duration,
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
  const { index, encoding } = columnOrigin(column);
  if (encoding) return { definition: encoding.definition };
  switch (node.kind) {
    case 'scan':
      return { definition: `Column ${quote(name)} of table ${quote(node.table)}.` };
    case 'derive':
      return { definition: `Computed as ${printExpression(node.columns[index!].value)}.` };
    case 'aggregate':
      return defineAggregateColumn(node, index);
    case 'window':
      return defineWindowColumn(node, index!);
    case 'series':
      return defineSeriesColumn(node, index!);
    default:
      return { definition: 'Looked up in what was fitted.' };
  }
}

function defineAggregateColumn(
  { cutoff, measures, by }: AggregateNode,
  index?: number,
): ColumnWords {
  const period =
    cutoff.kind === 'periods' ? `each period of ${distanceWords(cutoff.every)}` : undefined;
  if (index === undefined)
    return {
      definition: period ? `The start of ${period}.` : 'The last day that the features see.',
    };
  const window =
    period ?? (cutoff.kind === 'none' ? undefined : describeWindow(measures[index].window));
  const scope = `${window ? ` over ${window}` : ''}${perGroup(by)}`;
  return { definition: `${aggregationWords(measures[index])}${scope}.`, window };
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
  if (operation.kind === 'session')
    return {
      definition: `Number of the session, which a pause of more than ${distanceWords(operation.gap)} ends${scope}`,
    };
  if (operation.kind === 'offset') {
    const { of, distance } = operation;
    const onward =
      typeof distance === 'number' ? distance : distance.amount * (node.descending ? -1 : 1);
    const window = `${distanceWords(distance)} ${onward < 0 ? 'earlier' : 'later'}`;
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
  const end = frame.shift === 0 ? 'this row' : `${distanceWords(frame.shift)} before this one`;
  return `${frame.size === undefined ? 'all rows' : `the ${distanceWords(frame.size)}`} up to ${end}`;
}

function distanceWords(distance: number | Duration): string {
  return typeof distance === 'number'
    ? counted(Math.abs(distance), 'row')
    : describeDuration(distance);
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
