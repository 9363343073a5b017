// A user's aggregate as a descriptor. Their code is checked at each call, since nothing else can vouch for it.
import { FeatureloomError, quote } from '../errors.js';
import type { ScalarType } from '../schema.js';
import { MICROS_PER_DAY } from '../time/calendar.js';
import { instantOfMilliseconds, millisecondsOfInstant } from '../time/far-times.js';
import type { Aggregate, MergingAggregate, OwnAggregate } from './define-aggregate.js';
import type {
  AggregateDescriptor,
  MergingForm,
  PlainForm,
  AggregateSettings,
} from './descriptor.js';

type Merging = Aggregate & MergingAggregate<unknown, unknown, ScalarType>;

/** So many calls are watched for changes to states that others share. Watching all would be slow. */
const WATCHED_CALLS = 50;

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

/** Whether a function of it declares the parameter for the time. */
export function readsTime(aggregate: Aggregate): boolean {
  const own = aggregate as OwnAggregate;
  return 'fromValues' in own ? own.fromValues.length > 1 : own.add.length > 2;
}

function formOf(own: OwnAggregate, { decode = (value) => value }: AggregateSettings): PlainForm {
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
  const checkStart = startCheck(own, start);
  return {
    start,
    add(state, value, time) {
      const added = attempt(own, 'add', () => own.add(state, decode(value), dateOf(time)));
      checkStart();
      return added === undefined && state !== undefined ? noState(own, 'add') : added;
    },
    merge,
    // It gets a copy, which it may sort.
    finish: (state) => finish(merge(start(), state)),
    overNothing: () => finish(start()),
  };
}

/** To call after `add`, which must not have changed any part of what `start` gives next. */
function startCheck(own: Merging, start: () => unknown): () => void {
  const before = textOf(start());
  // A start that is random cannot be watched.
  let left = before === textOf(start()) ? WATCHED_CALLS : 0;
  return () => {
    if (left-- <= 0 || textOf(start()) === before) return;
    const fix = 'Make a new one in "start", with all of its parts.';
    throw fault(own, 'changes the state that "start" gives to all', fix);
  };
}

function watchedMerge(own: Merging): MergingForm['merge'] {
  let left = WATCHED_CALLS;
  return (earlier, later) => {
    const before = left-- > 0 ? textOf([earlier, later]) : undefined;
    const merged = attempt(own, 'merge', () => own.merge(earlier, later));
    if (before !== undefined && before !== textOf([earlier, later])) {
      const fix = 'Give a new state, since windows share the old ones.';
      throw fault(own, 'changes a state in "merge"', fix);
    }
    // One that gives back an argument may be changing it in place, so that stays watched.
    if (typeof merged === 'object' && (merged === earlier || merged === later))
      left = WATCHED_CALLS;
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
