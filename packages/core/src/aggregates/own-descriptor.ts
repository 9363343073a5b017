// A user's aggregate as a descriptor. Their code is checked at each call, since nothing else can vouch for it.
import { FeatureloomError, quote } from '../errors.js';
import type { ScalarType } from '../schema.js';
import { MICROS_PER_DAY } from '../time/calendar.js';
import { instantOfMilliseconds, millisecondsOfInstant } from '../time/far-times.js';
import type { Aggregate, MergingAggregate, OwnAggregate } from './define-aggregate.js';
import type { AggregateDescriptor, MergingForm, PlainForm, Settings } from './descriptor.js';

type Merging = Aggregate & MergingAggregate<unknown, unknown, ScalarType>;

/** So many merges are watched for changes to their arguments, which would spoil other windows. */
const WATCHED_MERGES = 50;

export function describeOwn(aggregate: Aggregate): AggregateDescriptor {
  const own = aggregate as OwnAggregate;
  return {
    takes: 'comparable',
    result: own.type,
    needs: 'anyOrder',
    keepsTimeForward: true,
    words: own.words ?? `${own.name} of`,
    meaning: own.words ?? own.name,
    plain: (settings) => formOf(own, settings),
  };
}

function formOf(own: OwnAggregate, { decode = (value) => value }: Settings): PlainForm {
  if (!('fromValues' in own)) return mergingForm(own, decode);
  return {
    fromValues(values, times) {
      const given = [Array.from(values, decode), Array.from(times, dateOf)] as const;
      return cellOf(
        attempt(own, 'fromValues', () => own.fromValues(...given)),
        own,
      );
    },
  };
}

function mergingForm(own: Merging, decode: (value: number) => unknown): MergingForm {
  const start = (): unknown => attempt(own, 'start', () => own.start());
  const finish = (state: unknown): unknown =>
    cellOf(
      attempt(own, 'finish', () => own.finish(state)),
      own,
    );
  const merge = watchedMerge(own);
  return {
    start: freshStart(own, start),
    add(state, value, time) {
      const added = attempt(own, 'add', () => own.add(state, decode(value), dateOf(time)));
      return added === undefined && state !== undefined ? noState(own, 'add') : added;
    },
    merge,
    // It gets a copy, which it may sort.
    finish: (state) => finish(merge(start(), state)),
    overNothing: () => finish(start()),
  };
}

/** Where `start` gives the same object each time, `add` must leave that as it is. */
function freshStart(own: Merging, start: () => unknown): () => unknown {
  const first = start();
  if (typeof first !== 'object' || first !== start()) return start;
  const before = textOf(first);
  return () => {
    if (textOf(first) === before) return first;
    throw fault(own, 'changes the state that "start" gives to all', 'Make a new one in "start".');
  };
}

function watchedMerge(own: Merging): MergingForm['merge'] {
  let watched = 0;
  return (earlier, later) => {
    const before = watched++ < WATCHED_MERGES ? textOf([earlier, later]) : undefined;
    const merged = attempt(own, 'merge', () => own.merge(earlier, later));
    if (before !== undefined && before !== textOf([earlier, later])) {
      const fix = 'Give a new state, since windows share the old ones.';
      throw fault(own, 'changes a state in "merge"', fix);
    }
    return merged === undefined && later !== undefined ? noState(own, 'merge') : merged;
  };
}

function textOf(state: unknown): string {
  const seen = new Set<unknown>();
  return JSON.stringify(state, (_key, value: unknown) => {
    if (typeof value === 'number' || typeof value === 'bigint') return String(value);
    if (typeof value === 'object' && seen.size === seen.add(value).size) return null;
    return value instanceof Map || value instanceof Set ? [...value] : value;
  });
}

function dateOf(time: number): Date | null {
  return Number.isNaN(time) ? null : new Date(millisecondsOfInstant(time));
}

function attempt(own: Aggregate, part: string, work: () => unknown): unknown {
  try {
    return work();
  } catch (cause) {
    const reason = quote(cause instanceof Error ? cause.message : cause);
    throw fault(
      own,
      `throws ${reason} from "${part}"`,
      'Mend its code, or leave such rows out with "where".',
      cause,
    );
  }
}

function noState(own: Aggregate, part: string): never {
  throw fault(own, `gives nothing from "${part}"`, 'Return the state.');
}

function fault(own: Aggregate, problem: string, fix: string, cause?: unknown): Error {
  const details = { fix, cause };
  return new FeatureloomError(
    'INVALID_DATA',
    `The aggregate ${quote(own.name)} ${problem}`,
    details,
  );
}

/** Each gives undefined for a result of another type. */
const CELLS: Readonly<Record<ScalarType, (result: unknown) => unknown>> = {
  boolean: (result) => (typeof result === 'boolean' ? Number(result) : undefined),
  integer(result) {
    const fits = typeof result === 'bigint' && BigInt.asIntN(64, result) === result;
    return fits || Number.isSafeInteger(result) ? result : undefined;
  },
  float: (result) => (typeof result === 'number' ? result : undefined),
  string: (result) => (typeof result === 'string' ? result : undefined),
  timestamp: (result) =>
    result instanceof Date ? instantOfMilliseconds(result.getTime()) : undefined,
  date(result) {
    const days = Number(CELLS.timestamp(result)) / MICROS_PER_DAY;
    return Math.floor(days) === days ? days : undefined;
  },
};

const WANTED: Readonly<Record<ScalarType, string>> = {
  boolean: 'true or false',
  integer: 'a whole number up to 2^53, a bigint of 64 bits',
  float: 'a number',
  string: 'text',
  timestamp: 'a Date',
  date: 'a Date at midnight UTC',
};

function cellOf(result: unknown, own: Aggregate): unknown {
  if (result === null || result === undefined || Number.isNaN(result)) return NaN;
  const cell = CELLS[own.type](result);
  if (cell !== undefined) return cell;
  const isNested = typeof result === 'object' && !(result instanceof Date);
  const shown = isNested
    ? 'an object'
    : `the ${result instanceof Date ? 'Date' : typeof result} ${quote(result instanceof Date ? result.toJSON() : result)}`;
  const fix = `Give ${WANTED[own.type]} or null, or change its "type".`;
  throw fault(own, `has the type ${own.type}, but gives ${shown}`, fix);
}
