import type { AggregateNode, TypedExpression } from '@featureloom/core/internal';
import { evaluate, floatsOf } from '@featureloom/engine/internal';
import type { KernelContext, Relation } from '@featureloom/engine/internal';
import type { Fold, ValueStream } from './folds.js';
import { BeyondFloats, RunTotals } from './totals.js';

interface StreamValues {
  /** NaN for an event that does not count. */
  readonly values: Float64Array;
  readonly others: Float64Array;
  /** The events by time and value, where that is not their order. */
  readonly order: Int32Array | undefined;
}

/** The events of one leaf as numbers, by rising time. */
export class LeafEvents {
  readonly times: Float64Array;
  /** The last time at which one of them became known. */
  readonly latestKnown: number = -Infinity;
  readonly #knownAt: Float64Array | undefined;
  readonly #streams: readonly StreamValues[];

  constructor(
    events: Relation,
    { time, knownAt }: AggregateNode,
    streams: readonly ValueStream[],
    context: KernelContext,
  ) {
    const numbersOf = (value: TypedExpression): Float64Array => {
      const column = evaluate(value, events, context);
      if (column.kind === 'wide') throw new BeyondFloats();
      return floatsOf(column);
    };
    const times = (this.times = numbersOf(time!));
    this.#knownAt = knownAt && numbersOf(knownAt);
    for (const known of this.#knownAt ?? []) if (known > this.latestKnown) this.latestKnown = known;
    this.#streams = streams.map(({ value, other, isPresenceOnly, isOrdered }) => {
      const values = isPresenceOnly ? presenceOf(value, events, context, times) : numbersOf(value);
      const order = isOrdered ? tieOrder(times, values) : undefined;
      return { values, others: other ? numbersOf(other) : values, order };
    });
  }

  /** The state of the events in `[from, to)` that were known before an instant, if any counts. */
  fold({ stream, form, isTotals }: Fold, from: number, to: number, knownBefore: number): unknown {
    const { values, others, order } = this.#streams[stream];
    const { times } = this;
    const knownAt = this.#knownAt;
    if (isTotals && !knownAt) {
      const totals = new RunTotals().addRun(values, from, to);
      return totals.count > 0 ? totals : undefined;
    }
    let state: unknown;
    for (let index = from; index < to; index++) {
      const row = order ? order[index] : index;
      const value = values[row];
      if (value !== value || (knownAt && !(knownAt[row] < knownBefore))) continue;
      state = form.add(state === undefined ? form.start() : state, value, times[row], others[row]);
    }
    return state;
  }
}

function presenceOf(
  value: TypedExpression,
  events: Relation,
  context: KernelContext,
  times: Float64Array,
): Float64Array {
  // Any numbers will do that are there for every event.
  if (value.kind === 'literal' && value.value !== null) return times;
  const column = evaluate(value, events, context);
  return times.map((_, row) => (column.cell(row) === null ? NaN : 0));
}

function tieOrder(times: Float64Array, values: Float64Array): Int32Array | undefined {
  if (times.every((time, row) => time !== times[row - 1])) return undefined;
  const rank = (numbers: Float64Array, one: number, other: number): number =>
    Number(orLast(numbers[one]) > orLast(numbers[other])) -
    Number(orLast(numbers[one]) < orLast(numbers[other]));
  return Int32Array.from(times, (_, row) => row).sort(
    (one, other) => rank(times, one, other) || rank(values, one, other),
  );
}

function orLast(value: number): number {
  return value === value ? value : Infinity;
}
