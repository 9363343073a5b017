// Without variable frames, SQL looks at each event once for each cutoff or row that sees it. That is
// the fastest way while keys have few events, and never ends where one has many.
import {
  MICROS_PER_SECOND,
  aggregateNode,
  call,
  column,
  deriveNode,
  fixedLength,
  floatLiteral,
  isAllHistory,
  joinNode,
  namesOf,
  parseExpression,
  projectNode,
  typedDeriveNode,
  unusedName,
} from '@featureloom/core/internal';
import type {
  AggregateNode,
  PlanNode,
  TypedExpression,
  WindowNode,
} from '@featureloom/core/internal';
import { gathersValues, mergingFormula } from '../aggregate/formulas/formulas.js';
import { lengthOf } from '../aggregate/row-cutoffs.js';
import type { FirstRow } from '../session.js';
import { durationsOf, greatestReach, mixesRowsAndTime } from '../window/frames.js';
import { framesOf } from './beyond-sql.js';

/** A column whose cost grows with the square of a key's events. */
export interface PairedColumn {
  /** The length of its window in microseconds, at most. */
  readonly reach: number;
  /** Whether SQL also has a way by running totals. */
  readonly hasRunningForm: boolean;
}

export function pairedColumns(
  node: PlanNode,
  needed: ReadonlySet<string>,
  timeZone: string,
): PairedColumn[] {
  if (node.kind === 'window') return pairedFrames(node, needed, timeZone);
  if (node.kind !== 'aggregate' || node.cutoff.kind !== 'table') return [];
  return node.measures.flatMap((measure) => {
    if (!needed.has(measure.name) || (isAllHistory(measure.window) && !gathersValues(measure)))
      return [];
    const reach = lengthOf(measure.window);
    return {
      reach,
      hasRunningForm: !!mergingFormula(measure) && !node.knownAt && reach < Infinity,
    };
  });
}

function pairedFrames(
  node: WindowNode,
  needed: ReadonlySet<string>,
  timeZone: string,
): PairedColumn[] {
  return framesOf(node, needed).flatMap(({ frame, aggregation }) => {
    if (frame.kind === 'group' || typeof frame.size === 'number') return [];
    const isFixed = durationsOf(frame).toEnd.every(
      (step) => fixedLength(step, timeZone) !== undefined,
    );
    if (frame.kind === 'rows' && isFixed && !gathersValues(aggregation)) return [];
    const hasRunningForm =
      frame.kind === 'duration' && !mixesRowsAndTime(frame) && !!mergingFormula(aggregation);
    return { reach: greatestReach(frame), hasRunningForm };
  });
}

/** Estimates the pairs from the rows of each key in each stretch of time that is as long as the reach. */
export async function pairsPerRow(
  node: AggregateNode | WindowNode,
  reach: number,
  firstRow: FirstRow,
): Promise<number> {
  const events = countsOf(node.input, node.by, node.time, reach, 'events');
  const cutoff =
    node.kind === 'aggregate' && node.cutoff.kind === 'table' ? node.cutoff : undefined;
  // A frame over all history is made for every row, so there the events pair with each other.
  const asked =
    cutoff &&
    reach < Infinity &&
    countsOf(
      cutoff.table,
      cutoff.keys.map(({ left }) => left),
      cutoff.time,
      reach,
      'asked',
    );
  const both = asked
    ? joinNode(events, asked, { on: namesOf(events.schema).slice(0, -1), many: true })
    : deriveNode(events, [{ name: 'asked', value: column('events') }]);
  const measures = Object.entries({
    pairs: '1.0 * events * asked',
    rows: 'events + coalesce(asked, 0)',
  }).map(([name, text]) => ({
    name,
    aggregation: { agg: 'sum', of: parseExpression(text) } as const,
  }));
  const [pairs, rows] = (await firstRow(aggregateNode(both, { measures })))!;
  return Number(pairs) / Math.max(1, Number(rows));
}

/** Columns of the keys and the stretch, and then the count as `name`. */
function countsOf(
  table: PlanNode,
  keys: readonly string[],
  time: TypedExpression | undefined,
  reach: number,
  name: string,
): PlanNode {
  let [rows, sources] = [table, keys];
  if (time && reach < Infinity) {
    const stretch = unusedName(table.schema, 'stretch');
    const value = call(
      'floor',
      call('divide', call('epoch', column(stretch)), floatLiteral(reach / MICROS_PER_SECOND)),
    );
    rows = deriveNode(typedDeriveNode(table, [{ name: stretch, value: time }]), [
      { name: stretch, value },
    ]);
    sources = [...keys, stretch];
  }
  const columns = sources.map((source, index) => ({ source, name: `key ${index}` }));
  return aggregateNode(projectNode(rows, columns), {
    by: namesOf(columns),
    measures: [{ name, aggregation: { agg: 'count' } }],
  });
}
