import { scaleDuration, type Duration, type Frame } from '@featureloom/core/internal';
import { alias, ascending, isPresent, windowText } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { closedEdge, fixedLength, moveInstant } from '../expression/calendar.js';
import { ExpressionScope } from '../expression/scope.js';
import { NamedValues } from '../statement.js';
import type { WindowRows } from './rows.js';

/** Frames count rows in 32 bits on Spark, and no group there has more. */
const MOST_ROWS = 2 ** 31 - 1;

export function rowCount(count: number): number {
  return Math.min(count, MOST_ROWS);
}

/** The `_clock` after which a duration's frame starts. */
export function frameStart(size: Duration, { node }: WindowRows, scope: ExpressionScope): Sql {
  if (node.descending) return `(-${moveInstant('_time', size, scope)})`;
  return closedEdge('_time', scaleDuration(size, -1), scope);
}

/** Whether the database can slide a frame along the rows. The rest need a join. */
export function canSlide(frame: Frame, { statement }: WindowRows): boolean {
  if (frame.kind !== 'duration') return frame.kind === 'rows';
  const isConstant =
    frame.shift === 0 && fixedLength(frame.size, statement.zone.name) !== undefined;
  return isConstant || statement.dialect.hasVariableFrames;
}

/** Names the windows that slide, and prepares the columns that their offsets are in. */
export class SlidingFrames {
  readonly #rows: WindowRows;
  readonly #scope: ExpressionScope;
  readonly #windows: NamedValues;
  readonly #reaches: NamedValues;
  readonly #sizes: NamedValues;

  constructor(rows: WindowRows) {
    this.#rows = rows;
    this.#scope = new ExpressionScope(rows.statement);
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
    const last = frame.shift === 0 ? 'CURRENT ROW' : `${rowCount(frame.shift)} PRECEDING`;
    const byRows = (first: Sql): string =>
      this.ordered(this.#rows.sequence, `ROWS BETWEEN ${first} PRECEDING AND ${last}`);
    if (frame.kind === 'rows') {
      const first =
        frame.size === undefined ? 'UNBOUNDED' : `${rowCount(frame.size + frame.shift - 1)}`;
      return { window: byRows(first), conditions: [] };
    }
    // Rows without a time are each other's frame, where they must not count.
    const conditions = [isPresent('_clock')];
    const range = `RANGE BETWEEN ${this.#reach(frame.size)} PRECEDING AND CURRENT ROW`;
    if (frame.shift === 0)
      return { window: this.ordered([ascending('_clock')], range), conditions };
    const firstPosition = `min(_position) OVER ${windowText(this.#rows.keys, [ascending('_clock')], range)}`;
    return { window: byRows(this.#sizes.name(`_position - ${firstPosition}`)), conditions };
  }

  /** Adds the offsets to a table, which has `_position` if a duration is shifted. */
  prepare(table: string): string {
    return [this.#reaches, this.#sizes].reduce(
      (from, { columns }) =>
        columns.length === 0
          ? from
          : this.#rows.statement.add('offsets', { columns: ['*', ...columns], from }),
      this.#scope.over(table),
    );
  }

  #reach(size: Duration): Sql {
    const length = fixedLength(size, this.#rows.statement.zone.name);
    if (length !== undefined) return `${BigInt(length) - 1n}`;
    const start = frameStart(size, this.#rows, this.#scope);
    return this.#reaches.name(`greatest(_clock - ${start} - 1, 0)`);
  }
}

/** Adds `_position`, each row's number in its group. */
export function addPositions({ statement, name, keys, sequence }: WindowRows): string {
  const position = alias(`row_number() OVER ${windowText(keys, sequence)}`, '_position');
  return statement.add('positions', { columns: ['*', position], from: name });
}
