import { fixedLength, scaleDuration, type Duration, type Frame } from '@featureloom/core/internal';
import { alias, ascending, isPresent, when, windowText } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { closedEdge, greatestLength, moveInstant } from '../expression/calendar.js';
import { ExpressionScope } from '../expression/scope.js';
import { NamedValues } from '../statement.js';
import type { WindowRows } from './rows.js';

/** Frames count rows in 32 bits on Spark, and no group there has more. */
const MOST_ROWS = 2 ** 31 - 1;

export function rowCount(count: number): number {
  return Math.min(count, MOST_ROWS);
}

export type SlidingFrame = Exclude<Frame, { kind: 'group' }>;

/** The `_clock` of the moment that is so much further on in the order. */
export function moveClock(onward: Duration, { node }: WindowRows, scope: ExpressionScope): Sql {
  if (!node.descending) return moveInstant('_time', onward, scope);
  return `(-${moveInstant('_time', scaleDuration(onward, -1), scope)})`;
}

/** The `_clock` of a frame's edge, which lies back from the row's by one duration after another. */
export function frameEdge(
  back: readonly Duration[],
  { node }: WindowRows,
  scope: ExpressionScope,
): Sql {
  const time = back.reduce(
    (from, step) =>
      node.descending
        ? moveInstant(from, step, scope)
        : closedEdge(from, scaleDuration(step, -1), scope),
    '_time',
  );
  return node.descending ? `(-${time})` : time;
}

/** The durations from a row back to its frame's end, and to its start. */
export function durationsOf({ shift, size }: SlidingFrame): {
  toEnd: Duration[];
  toStart?: Duration[];
} {
  const toEnd = typeof shift === 'number' ? [] : [shift];
  return { toEnd, toStart: typeof size === 'object' ? [...toEnd, size] : undefined };
}

export function greatestReach(frame: SlidingFrame): number {
  const { toStart } = durationsOf(frame);
  return toStart?.reduce((total, step) => total + greatestLength(step), 0) ?? Infinity;
}

/** Whether the database can slide a frame along the rows. The rest need a join. */
export function canSlide(frame: Frame, { statement, isCrowded }: WindowRows): boolean {
  if (frame.kind === 'group' || (isCrowded && frame.kind === 'duration')) return false;
  const { toEnd, toStart = toEnd } = durationsOf(frame);
  const isFixed = toStart.every((step) => fixedLength(step, statement.zone.name) !== undefined);
  return (isFixed && !mixesRowsAndTime(frame)) || statement.dialect.hasVariableFrames;
}

/** Whether one edge of a frame is a number of rows, and the other a time. */
export function mixesRowsAndTime({ size, shift }: SlidingFrame): boolean {
  return size !== undefined && shift !== 0 && typeof size !== typeof shift;
}

/** Names the windows that slide, and prepares the columns that their offsets are in. */
export class SlidingFrames {
  readonly #rows: WindowRows;
  /** For expressions over the table that `prepare` is given. */
  readonly scope: ExpressionScope;
  readonly #windows: NamedValues;
  readonly #reaches: NamedValues;
  readonly #sizes: NamedValues;

  constructor(rows: WindowRows) {
    this.#rows = rows;
    this.scope = new ExpressionScope(rows.statement);
    this.#windows = new NamedValues(rows.statement, 'frame');
    this.#reaches = new NamedValues(rows.statement, 'reach');
    this.#sizes = new NamedValues(rows.statement, 'size');
  }

  get definitions(): string[] {
    return this.#windows.definitions;
  }

  /** The window of a group's rows in an order, with no frame. */
  ordered(order: readonly string[], frame = ''): string {
    return this.#windows.name(windowText(this.#rows.keys, order, frame));
  }

  /** A frame's window, and what a row must meet besides being in it. */
  of(frame: Frame): { window: string; conditions: Sql[] } {
    if (frame.kind === 'group') throw new TypeError('A whole group does not slide');
    const { size, shift } = frame;
    const byRows = (first: Sql, last: Sql): string =>
      this.ordered(this.#rows.sequence, `ROWS BETWEEN ${first} PRECEDING AND ${last}`);
    if (typeof size !== 'object' && typeof shift === 'number') {
      const first = size === undefined ? 'UNBOUNDED' : `${rowCount(size + shift - 1)}`;
      return { window: byRows(first, rowsBack(shift)), conditions: [] };
    }
    const { toEnd, toStart } = durationsOf(frame);
    const start = toStart ? this.#reach(toStart, 1) : 'UNBOUNDED';
    const end = toEnd.length > 0 ? `${this.#reach(toEnd, 0)} PRECEDING` : 'CURRENT ROW';
    const range = `RANGE BETWEEN ${start} PRECEDING AND ${end}`;
    // Rows without a time are each other's frame, where they must not count.
    const conditions = [isPresent('_clock')];
    const order = [ascending('_clock')];
    if (!mixesRowsAndTime(frame)) return { window: this.ordered(order, range), conditions };
    const positionOf = (pick: string): Sql =>
      `${pick}(_position) OVER ${windowText(this.#rows.keys, order, range)}`;
    if (typeof shift === 'number')
      return {
        window: byRows(this.#sizes.name(`_position - ${positionOf('min')}`), rowsBack(shift)),
        conditions,
      };
    const behind = this.#sizes.name(
      `_position - ${when(isPresent('_clock'), `coalesce(${positionOf('max')}, 0)`, '0')}`,
    );
    return {
      window: byRows(`(${behind} + ${rowCount(size as number) - 1})`, `${behind} PRECEDING`),
      conditions,
    };
  }

  /** Adds the offsets to a table, which has `_position` if a frame mixes rows and time. */
  prepare(table: string): string {
    return [this.#reaches, this.#sizes].reduce(
      (from, { columns }) =>
        columns.length === 0
          ? from
          : this.#rows.statement.add('offsets', { columns: ['*', ...columns], from }),
      this.scope.over(table),
    );
  }

  /** How far back an edge lies, less `margin`. */
  #reach(back: readonly Duration[], margin: number): Sql {
    const lengths = back.map((step) => fixedLength(step, this.#rows.statement.zone.name));
    if (!lengths.includes(undefined))
      return `${lengths.reduce((total, length) => total + BigInt(length!), BigInt(-margin))}`;
    const edge = frameEdge(back, this.#rows, this.scope);
    return this.#reaches.name(`greatest(_clock - ${edge} - ${margin}, 0)`);
  }
}

function rowsBack(count: number): Sql {
  return count === 0 ? 'CURRENT ROW' : `${rowCount(count)} PRECEDING`;
}

/** Adds `_position`, each row's number in its group. */
export function addPositions({ statement, name, keys, sequence }: WindowRows): string {
  const position = alias(`row_number() OVER ${windowText(keys, sequence)}`, '_position');
  return statement.add('positions', { columns: ['*', position], from: name });
}
