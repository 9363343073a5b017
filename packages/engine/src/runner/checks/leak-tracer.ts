import {
  argumentsOf,
  anatomyOf,
  columnOrigin,
  columnsBehind,
  type UnionNode,
  columnsOf,
  earlierColumn,
  exactField,
  isFutureWindow,
  namesOf,
  quote,
  rowInputOf,
  timeColumn,
  type AggregateNode,
  type Cutoff,
  type JoinNode,
  type PlanNode,
  type SeriesNode,
  type TypedExpression,
  type WindowNode,
  type TypedWindowOperation,
} from '@featureloom/core/internal';
import { describeChoice, followsTime, haveOneOrigin, seesWholePeriod } from './time-order.js';

/** Why a column may hold the future, as a clause: `"next" is a lead`. */
export type Leak = string | undefined;

/** A node, and its column that becomes the rows' time, if that comes from this node at all. */
export interface TimedNode {
  readonly node: PlanNode;
  readonly time: string | undefined;
}

type Expressions = readonly (TypedExpression | undefined)[];

/** Follows columns down a plan, in search of a step that read rows later than the row's time. */
export class LeakTracer {
  readonly #known = new Map<PlanNode, Map<string, Leak>>();

  /** `cutoff` is that of the aggregate which the columns feed. */
  constructor(private readonly cutoff: Cutoff) {}

  inColumns(source: TimedNode, names: Iterable<string>): Leak {
    for (const name of names) {
      const leak = this.#trace(source, name);
      if (leak) return leak;
    }
    return undefined;
  }

  inExpressions(source: TimedNode, expressions: Expressions): Leak {
    const names = expressions.flatMap((expression) =>
      expression ? [...columnsOf(expression)] : [],
    );
    return this.inColumns(source, names);
  }

  /** A leak in which rows there are, as from a filter on a lead. */
  inRows(source: TimedNode): Leak {
    return this.#trace(source, undefined);
  }

  /** Without a name, traces the choice of rows. */
  #trace(source: TimedNode, name: string | undefined): Leak {
    const known = this.#known.get(source.node) ?? new Map<string, Leak>();
    this.#known.set(source.node, known);
    const key = JSON.stringify([source.time, name]);
    if (!known.has(key)) known.set(key, this.#inNode(source, name));
    return known.get(key);
  }

  #inNode({ node, time }: TimedNode, name: string | undefined): Leak {
    switch (node.kind) {
      case 'values':
        return name === undefined ? undefined : node.lookAhead;
      case 'scan': {
        // Columns that other code has made since the earlier call tell nothing.
        const isKnown = (own?: string): boolean =>
          own === undefined || !!earlierColumn({ node, name: own });
        const { earlier } = node;
        return earlier && isKnown(name) && isKnown(time)
          ? this.#trace({ node: earlier, time }, name)
          : undefined;
      }
      case 'filter':
      case 'select':
      case 'derive':
      case 'sort':
      case 'limit':
      case 'distinct':
        return this.#inRowStep(node, time, name);
      case 'union':
        return this.#inUnion(node, time, name);
      case 'join':
        return this.#inJoin(node, time, name);
      case 'aggregate':
        return this.#inAggregate(node, time, name);
      case 'window':
        return this.#inWindow(node, time, name);
      case 'series':
        return this.#inSeries(node, time, name);
    }
  }

  #inRowStep(node: PlanNode, time: string | undefined, name: string | undefined): Leak {
    const behind = (own: string): string[] => namesOf(columnsBehind({ node, name: own }));
    const input = { node: rowInputOf(node)!, time: time && (behind(time).at(0) ?? time) };
    const encoding = name === undefined ? undefined : columnOrigin({ node, name }).encoding;
    if (encoding && !(encoding.time && followsTime(input.node, encoding.time, input.time)))
      return `${quote(name)} is a mean of the labels of other rows, later ones too`;
    if (name !== undefined) return this.inColumns(input, behind(name));
    const conditions =
      node.kind === 'sort' ? [] : anatomyOf(node).controls.map(({ value }) => value);
    return (
      describeChoice(node, time) ?? this.inExpressions(input, conditions) ?? this.inRows(input)
    );
  }

  #inUnion({ inputs }: UnionNode, time: string | undefined, name: string | undefined): Leak {
    // Rows of a table without the time have none, and so no cutoff sees them.
    const has = (node: PlanNode, own?: string): boolean =>
      own === undefined || !!exactField(node.schema, own);
    const owners = inputs.filter((node) => has(node, name) && has(node, time));
    return owners.map((node) => this.#trace({ node, time }, name)).find(Boolean);
  }

  #inJoin(node: JoinNode, time: string | undefined, name: string | undefined): Leak {
    const fromRight = (wanted?: string): string | undefined =>
      node.rightColumns.find((column) => column.name === wanted)?.source;
    // A right row belongs to the left row's time where the join matches on that time.
    const matchedTime = node.keys.find((key) => key.left === time)?.right;
    const left = { node: node.left, time: fromRight(time) === undefined ? time : undefined };
    const right = {
      node: node.right,
      time: fromRight(time) ?? matchedTime ?? timeColumn(node.asOf?.rightTime),
    };
    const inMatching = (): Leak =>
      this.inColumns(
        left,
        node.keys.map((key) => key.left),
      ) ?? this.inRows(right);
    if (name === undefined) {
      return this.inRows(left) ?? (node.how === 'left' ? undefined : inMatching());
    }
    const source = fromRight(name);
    if (source === undefined) return this.#trace(left, name);
    if (source === timeColumn(node.asOf?.validTo)) {
      return `${quote(name)} tells when the matched row later stopped holding`;
    }
    if (seesWholePeriod(node, { left: time, right: right.time }, source))
      return `${quote(name)} is of a period that has begun at the row's time, but may not have ended`;
    return this.#trace(right, source) ?? inMatching();
  }

  #inAggregate(node: AggregateNode, time: string | undefined, name: string | undefined): Leak {
    const { cutoff, measures } = node;
    const measure = measures.find((own) => own.name === name);
    const timeMeasure = measures.find((own) => own.name === time);
    const eventTime = timeColumn(node.time) ?? timeColumn(timeMeasure?.of) ?? time;
    const events = { node: node.input, time: eventTime };
    if (!measure) {
      if (cutoff.kind === 'table') return this.#trace({ node: cutoff.table, time }, name);
      const isKey = name === undefined || node.by.includes(name);
      return isKey ? this.#trace(events, name) : undefined;
    }
    if (isFutureWindow(measure.window)) return `${quote(name)} is a label`;
    // Rows rolled up into a coarser event, which has its own time, are no join back.
    if (time === undefined && !this.#endsInTime(cutoff)) {
      const span =
        cutoff.kind === 'none'
          ? 'all time'
          : cutoff.kind === 'periods'
            ? 'a period that may end later'
            : 'events up to a later snapshot';
      return `${quote(name)} is an aggregate over ${span}`;
    }
    if (time !== undefined && name !== time && !isTimedByItsEnd(node, time)) {
      return `${quote(name)} is an aggregate of rows that may be later than ${quote(time)}`;
    }
    return this.inExpressions(events, argumentsOf(measure)) ?? this.inRows(events);
  }

  #endsInTime(earlier: Cutoff): boolean {
    if (earlier.kind !== 'snapshots') return earlier.kind === 'table';
    return this.cutoff.kind === 'snapshots' && earlier.days.at(-1)! <= this.cutoff.days[0];
  }

  #inWindow(node: WindowNode, time: string | undefined, name: string | undefined): Leak {
    const input = { node: node.input, time };
    const operation = node.columns.find((column) => column.name === name)?.operation;
    if (!operation) return this.#trace(input, name);
    const isOneMoment = time !== undefined && node.by.includes(time);
    const own = isOneMoment ? undefined : describeLookAhead(operation, node, time);
    if (own) return `${quote(name)} ${own}`;
    return this.inColumns(input, namesOf(columnsBehind({ node, name: name! })));
  }

  #inSeries(node: SeriesNode, time: string | undefined, name: string | undefined): Leak {
    return node.columns.some((column) => column.name === name)
      ? `${quote(name)} comes from the ${node.operation.kind} of a whole series`
      : this.#trace({ node: node.input, time }, name);
  }
}

function describeLookAhead(operation: TypedWindowOperation, node: WindowNode, time?: string): Leak {
  const isWhole =
    operation.kind === 'aggregate'
      ? operation.frame.kind === 'group'
      : operation.kind === 'ranking' && ['percentRank', 'cumeDist'].includes(operation.ranking);
  if (isWhole) return 'is a statistic of its whole group';
  const [order] = node.orderBy;
  if (!followsTime(node.input, order, time)) {
    const wanted = time === undefined ? 'which is not the time' : `not of ${quote(time)}`;
    return `reads other rows in the order of ${quote(order)}, ${wanted}`;
  }
  if (operation.kind !== 'offset') return node.descending ? 'runs backwards in time' : undefined;
  const onward =
    typeof operation.distance === 'number' ? operation.distance : operation.distance.amount;
  return (node.descending ? -onward : onward) > 0 ? 'is read from a later row' : undefined;
}

/** Whether an aggregate's rows take a time that none of their events is later than. */
function isTimedByItsEnd({ cutoff, measures }: AggregateNode, time: string): boolean {
  const measure = measures.find(({ name }) => name === time);
  if (measure) return measure.agg === 'max' || measure.agg === 'last';
  return cutoff.kind !== 'table' || haveOneOrigin(cutoff.table, time, timeColumn(cutoff.time)!);
}
