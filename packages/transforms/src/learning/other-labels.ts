// For each training row, the totals of labels that it may see. They are never found by taking its own
// label from a sum, whose rounding would give that label away.
import {
  aggregateNode,
  call,
  column,
  deriveNode,
  findField,
  joinNode,
  literal,
  selectNode,
  sourceOf,
  windowNode,
} from '@featureloom/core/internal';
import type { AggregationOptions, Duration, ExpressionNode } from '@featureloom/core/internal';
import type { PlanNode } from '@featureloom/core/internal';
import type { ScratchNames } from '../scratch-names.js';

export interface LabelRequest {
  readonly input: PlanNode;
  /** The column that is encoded. */
  readonly of: string;
  readonly labels: Pick<AggregationOptions, 'of'>;
  readonly names: ScratchNames;
}

type Totals = Record<'sum' | 'count', ExpressionNode>;

export interface LabelTotals {
  /** The input, with working columns. */
  readonly node: PlanNode;
  /** Over rows with the same value, and with any. */
  readonly same: Totals;
  readonly all: Totals;
}

function measuresOf({
  labels,
  names,
}: LabelRequest): { name: string; aggregation: AggregationOptions }[] {
  return (['sum', 'count'] as const).map((agg) => ({
    name: names.next(),
    aggregation: { agg, ...labels },
  }));
}

function totalsOf([sum, count]: readonly { name: string }[]): Totals {
  return { sum: column(sum.name), count: column(count.name) };
}

/** Over rows that are strictly earlier, and whose time plus `delay` is not after the row's. */
export function earlierTotals(request: LabelRequest, time: string, delay?: Duration): LabelTotals {
  const { input, of, names } = request;
  const known = delay?.amount ? names.next() : time;
  const events = delay?.amount
    ? deriveNode(input, [{ name: known, value: knownAt(input, time, delay) }])
    : input;
  const [same, all] = [measuresOf(request), measuresOf(request)];
  const add = (table: PlanNode, by: string[], measures: typeof same): PlanNode => {
    const options = { by, time: known, cutoffs: { table, time }, includeCutoff: known !== time };
    const node = aggregateNode(events, { ...options, measures });
    return { ...node, cutoff: { ...node.cutoff, isIncidental: true } as typeof node.cutoff };
  };
  return { node: add(add(input, [of], same), [], all), same: totalsOf(same), all: totalsOf(all) };
}

function knownAt(input: PlanNode, time: string, { amount, unit }: Duration): ExpressionNode {
  const step = ({ second: 'add_seconds', day: 'date_add', month: 'add_months' } as const)[unit];
  const later = call(step, column(time), literal(amount));
  const { node } = sourceOf({ node: input, name: findField(input.schema, time).name });
  if (unit !== 'month' || node.kind !== 'aggregate' || node.cutoff.kind !== 'snapshots')
    return later;
  // A snapshot's horizon starts the day after: that of 28 February runs to the end of March.
  const dayAfter = call('date_add', column(time), literal(1));
  return call(
    'greatest',
    later,
    call('date_add', call(step, dayAfter, literal(amount)), literal(-1)),
  );
}

/** Over the other folds. A value's rows are dealt to the folds in turn, starting from its hash. */
export function otherFoldTotals(request: LabelRequest, folds: number): LabelTotals {
  const { input, of, names } = request;
  const fold = names.next();
  const numbered = windowNode(deriveNode(input, [{ name: fold, value: literal(0) }]), {
    by: [of],
    orderBy: [fold],
    columns: [{ name: fold, operation: { kind: 'ranking', ranking: 'rowNumber' } }],
  });
  const turn = call('add', column(fold), call('coalesce', call('hash', column(of)), literal(0)));
  const rows = deriveNode(numbered, [{ name: fold, value: call('mod', turn, literal(folds)) }]);
  const [same, all] = [[of], []].map((by) => besideEachFold(rows, by, fold, request));
  const withSame = joinNode(rows, same.table, { on: [of, fold] });
  return { node: joinNode(withSame, all.table, { on: fold }), same: same.totals, all: all.totals };
}

/** One row for each group and fold, with the totals of the folds before it and of those after. */
function besideEachFold(
  rows: PlanNode,
  by: readonly string[],
  fold: string,
  request: LabelRequest,
): { table: PlanNode; totals: Totals } {
  const measures = measuresOf(request);
  let table: PlanNode = aggregateNode(rows, { by: [...by, fold], measures });
  const sides = [false, true].map((descending) => {
    const columns = measures.map(({ name }) => ({
      name: request.names.next(),
      operation: {
        kind: 'rolling',
        aggregation: { agg: 'sum', of: column(name) },
        shift: 1,
        minRows: 0,
      } as const,
    }));
    table = windowNode(table, { by, orderBy: [fold], descending, columns });
    return columns;
  });
  const [before, after] = sides.map(totalsOf);
  return {
    table: selectNode(table, [...by, fold, ...sides.flat().map(({ name }) => name)]),
    totals: {
      sum: call('add', before.sum, after.sum),
      count: call('add', before.count, after.count),
    },
  };
}
