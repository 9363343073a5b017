import { descriptorOf } from '@featureloom/core/internal';
import type { Duration, Frame, WindowNode, TypedWindowOperation } from '@featureloom/core/internal';
import { NO_TIME, tallyKey, timedValue, type Tally } from '../aggregate/tally.js';
import { alias, ascending, ordering, windowText } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { ExpressionScope } from '../expression/scope.js';
import type { Compilation } from '../nodes/compilation.js';
import { NamedValues, type Statement } from '../statement.js';

export interface FrameTally extends Tally {
  readonly frame: Frame;
}

/**
 * A window node's input, with the values that its columns read. `_time` is the time, and `_clock`
 * the time negated where the order is descending, so that it always rises.
 */
export interface WindowRows {
  readonly statement: Statement;
  readonly node: WindowNode;
  readonly isCrowded: boolean;
  readonly name: string;
  readonly keys: readonly Sql[];
  /** The order that the user asked for, and that with ties broken. */
  readonly peers: readonly string[];
  readonly sequence: readonly string[];
  readonly tallies: readonly FrameTally[];
  readonly outputs: ReadonlyMap<string, WindowOutput>;
}

export type WindowOutput =
  | { readonly kind: 'aggregate'; readonly tally: FrameTally; readonly least?: Least }
  | {
      readonly kind: 'offset';
      readonly value: Sql;
      readonly distance: number | Duration;
      readonly fallback?: Sql;
    }
  | Extract<TypedWindowOperation, { kind: 'ranking' | 'session' }>;

/** A count of values, below which a result is null. */
interface Least {
  readonly count: FrameTally;
  readonly minRows: number;
}

export function prepareRows(
  node: WindowNode,
  columns: WindowNode['columns'],
  compilation: Compilation,
): WindowRows {
  const { statement } = compilation;
  const input = compilation.stepOf(node.input);
  const builder = new OutputBuilder(node, statement);
  const outputs = new Map(columns.map(({ name, operation }) => [name, builder.add(operation)]));
  const { time, values, scope } = builder;
  const clocks = time
    ? [alias(time, '_time'), alias(node.descending ? `-${time}` : time, '_clock')]
    : [];
  const keys = node.by.map((name) => statement.column(name));
  // Where the first column is read as time, it sorts as time: text with offsets might not.
  const peers = node.orderBy.map((name, index) => {
    if (index === 0 && time) return ascending('_clock');
    return ordering(statement.column(name), node.descending);
  });
  let name = statement.add('values', {
    columns: [...compilation.columnsOf(node.input), ...input.order, ...clocks, ...values.columns],
    from: scope.over(input.name),
  });
  const tallies = [...builder.tallies.values()];
  if (tallies.some((tally) => tally.time === '_rank')) {
    const rank = alias(`dense_rank() OVER ${windowText(keys, peers)}`, '_rank');
    name = statement.add('ranked', { columns: ['*', rank], from: name });
  }
  const sequence = [...peers, ...input.order.map((order) => statement.sorting(order))];
  return {
    statement,
    node,
    isCrowded: compilation.densityOf(node) === 'crowded',
    name,
    keys,
    peers,
    sequence,
    tallies,
    outputs,
  };
}

class OutputBuilder {
  readonly scope: ExpressionScope;
  readonly values: NamedValues;
  readonly time: Sql | undefined;
  readonly tallies = new Map<string, FrameTally>();
  readonly #statement: Statement;
  readonly #isOrdered: boolean;

  constructor(node: WindowNode, statement: Statement) {
    this.scope = new ExpressionScope(statement);
    this.values = new NamedValues(statement, 'value');
    this.time = node.time && this.scope.share(this.scope.write(node.time));
    this.#statement = statement;
    this.#isOrdered = node.orderBy.length > 0;
  }

  add(operation: TypedWindowOperation): WindowOutput {
    if (operation.kind === 'ranking' || operation.kind === 'session') return operation;
    if (operation.kind === 'aggregate') return this.#addAggregate(operation);
    const { of, distance, fallback } = operation;
    const isNull = fallback.kind === 'literal' && fallback.value === null;
    const value = this.values.name(this.scope.write(of));
    if (isNull) return { kind: 'offset', value, distance };
    return {
      kind: 'offset',
      value,
      distance,
      fallback: this.values.name(this.scope.write(fallback)),
    };
  }

  #addAggregate({
    aggregation,
    frame,
    minRows,
  }: Extract<TypedWindowOperation, { kind: 'aggregate' }>): WindowOutput {
    const { needs, keepsTimeForward, isZeroOverNothing } = descriptorOf(aggregation.agg);
    const goesByOrder =
      this.#isOrdered && (needs === 'order' || needs === 'anyOrder') && !keepsTimeForward;
    const ownTime = this.time ? (keepsTimeForward ? '_time' : '_clock') : NO_TIME;
    const value = this.values.name(
      timedValue(aggregation, goesByOrder ? undefined : this.time, this.scope),
    );
    const other = aggregation.other && this.values.name(this.scope.write(aggregation.other));
    const tally = this.#tally({
      aggregation,
      value,
      other,
      time: goesByOrder ? '_rank' : ownTime,
      frame,
    });
    const isNullOverNothing = typeof aggregation.agg === 'string' && !isZeroOverNothing;
    if (minRows <= Number(isNullOverNothing)) return { kind: 'aggregate', tally };
    const counting = { agg: 'count', of: aggregation.of, type: 'integer' } as const;
    const count = this.#tally({ aggregation: counting, value, time: NO_TIME, frame });
    return { kind: 'aggregate', tally, least: { count, minRows } };
  }

  #tally(tally: Omit<FrameTally, 'name'>): FrameTally {
    const key = tallyKey(tally, tally.frame);
    if (!this.tallies.has(key))
      this.tallies.set(key, { ...tally, name: this.#statement.newName('tally') });
    return this.tallies.get(key)!;
  }
}
