// Computes any aggregate from its descriptor's plain form.
import { descriptorOf, isTimed, quote, within, type PlainForm } from '@featureloom/core/internal';
import type { AnyAggregate } from '@featureloom/core/internal';
import { withPool } from '../loops/pool.js';
import type { Block } from './block.js';
import { keep } from './kept-results.js';
import type { Output } from './output.js';
import type { Ranges, Reveal } from './ranges.js';
import { sequenceOf, uncrossedEdges, type Sequence } from './sequence.js';
import { MergeTree, TwoStacks, ValueLists, type Summariser } from './summarisers.js';

/** Each query's range in a sequence. */
interface Walk {
  readonly from: Int32Array;
  readonly to: Int32Array;
  /** Where a range holds more than its query sees: shows what that does, and says if it is a change. */
  readonly prepare?: (query: number, summariser: Summariser) => boolean;
}

/** Outputs that are read from the same states. */
interface Pass {
  readonly sequence: Sequence;
  readonly window: number;
  readonly readers: { readonly output: Output<AnyAggregate>; readonly form: PlainForm }[];
}

export function reducePlain(
  outputs: readonly Output<AnyAggregate>[],
  block: Block,
  order: Int32Array,
  rangesOf: (window: number) => Ranges,
): void {
  for (const pass of passesOf(outputs, block, order)) {
    const ranges = rangesOf(pass.window);
    inFeature(pass.readers[0].output, () => withPool(() => fill(pass, ranges, block)));
  }
}

function inFeature<Result>({ name }: Output, work: () => Result): Result {
  return within({ place: name && `feature ${quote(name)}` }, work);
}

function passesOf(
  outputs: readonly Output<AnyAggregate>[],
  block: Block,
  order: Int32Array,
): Pass[] {
  const passes = new Map<string, Pass[]>();
  for (const output of outputs) {
    const { needs, plain } = descriptorOf(output.aggregate);
    const { values, other, times, window } = output;
    const clock = needs && output.clock;
    const inputs = { values, other, times, clock, skipsUntimed: isTimed(output.aggregate) };
    const key = Object.values(inputs).join();
    const siblings = passes.get(key) ?? passes.set(key, []).get(key)!;
    const reader = { output, form: inFeature(output, () => plain(output.settings)) };
    const shared = siblings.find(
      (pass) => pass.window === window && haveOneState(pass.readers[0].form, reader.form),
    );
    const sequence = siblings.at(0)?.sequence ?? sequenceOf(inputs, block, order);
    if (shared) shared.readers.push(reader);
    else siblings.push({ sequence, window, readers: [reader] });
  }
  return [...passes.values()].flat();
}

function haveOneState(one: PlainForm, other: PlainForm): boolean {
  return 'add' in one && 'add' in other && one.add === other.add;
}

function fill({ sequence, readers }: Pass, ranges: Ranges, { moments, offset }: Block): void {
  const { from, to, prepare } = walkOf(ranges, sequence);
  const summariser = summariserOf(readers[0].form, sequence, prepare !== undefined);
  const finishers = readers.map(({ output, form }) => ({
    resultOf: finisherOf(form, output),
    target: output.target,
    dependsOnNow: descriptorOf(output.aggregate).needs === 'age',
  }));
  let state: unknown;
  for (let query = 0, row = 0; query < from.length; query++) {
    const before = offset + row;
    row = ranges.queries[query];
    const isNew =
      prepare?.(query, summariser) ||
      query === 0 ||
      from[query] !== from[query - 1] ||
      to[query] !== to[query - 1];
    if (isNew) state = summariser.stateOf(from[query], to[query]);
    for (const { resultOf, target, dependsOnNow } of finishers) {
      target[offset + row] =
        isNew || dependsOnNow ? resultOf(state, summariser.count, moments[row]) : target[before];
    }
  }
}

function summariserOf(form: PlainForm, sequence: Sequence, startsHidden: boolean): Summariser {
  if ('fromValues' in form) return new ValueLists(sequence, startsHidden);
  return startsHidden ? new MergeTree(form, sequence) : new TwoStacks(form, sequence);
}

/** Gives the number that goes into the output's target. */
function finisherOf(
  form: PlainForm,
  { aggregate, minRows, kept }: Output<AnyAggregate>,
): (state: unknown, count: number, now: number) => number {
  const isWhole = 'fromValues' in form;
  const none = descriptorOf(aggregate).isZeroOverNothing ? 0 : NaN;
  const finish = (state: unknown, count: number, now: number): unknown => {
    if (count < minRows) return NaN;
    if (count === 0) return !isWhole && form.overNothing ? form.overNothing() : none;
    if (isWhole) return form.fromValues(...(state as [Float64Array, Float64Array]));
    return form.finish(state, now);
  };
  if (!kept) return finish as ReturnType<typeof finisherOf>;
  return (state, count, now) => {
    const result = finish(state, count, now);
    return result === result ? keep(kept, result) : NaN;
  };
}

function walkOf(ranges: Ranges, sequence: Sequence): Walk {
  const { before, placeOf } = sequence;
  const from = ranges.from.map((position) => before[position]);
  const to = ranges.to.map((position, query) => Math.max(from[query], before[position]));
  if (ranges.reveal) return { from, to, prepare: revealing(ranges.reveal, sequence) };
  if (!placeOf) return { from, to };
  const [below, above] = uncrossedEdges(placeOf);
  const isUncrossed = (edge: number): boolean => below[edge] === edge;
  if (from.every(isUncrossed) && to.every(isUncrossed)) return { from, to };
  const prepare = framing(from, to, placeOf);
  return { from: from.map((edge) => below[edge]), to: to.map((edge) => above[edge]), prepare };
}

/** Shows events as they become known. */
function revealing({ order, upTo }: Reveal, { before, placeOf }: Sequence): Walk['prepare'] {
  let known = 0;
  return (query, summariser) => {
    const isChange = known < upTo[query];
    for (; known < upTo[query]; known++) {
      const event = before[order[known]];
      if (before[order[known] + 1] > event) summariser.show!(placeOf?.[event] ?? event, true);
    }
    return isChange;
  };
}

/** Shows only the events of each frame. */
function framing(from: Int32Array, to: Int32Array, placeOf: Int32Array): Walk['prepare'] {
  let [low, high] = [0, 0];
  return (query, summariser) => {
    const show = (first: number, end: number, isShown: boolean): void => {
      for (let event = first; event < end; event++) summariser.show!(placeOf[event], isShown);
    };
    const [start, end] = [from[query], to[query]];
    const isChange = start !== low || end !== high;
    show(low, Math.min(high, start), false);
    show(Math.max(low, end), high, false);
    show(start, Math.min(end, low), true);
    show(Math.max(start, high), end, true);
    [low, high] = [start, end];
    return isChange;
  };
}
