import { MICROS_PER_DAY } from '@featureloom/core/internal';
import type { Series, SeriesSet, WarningHandler } from '@featureloom/core/internal';

/** For each warning code, what follows from the fault and what to do about it. */
const ADVICE = {
  SERIES_TOO_SHORT: 'The results are null.',
  SERIES_TOO_SHORT_FOR_LAGS: 'The longer lags are null.',
  SERIES_GAP: 'The results are null. Add the missing times, or aggregate to a longer step.',
  SERIES_UNEVEN: 'Lags count rows, not time.',
  SERIES_CLOCK_CHANGE:
    'Cycles count rows, so a pattern that follows the clock slips there. Give one row for each wall time, with the time zone UTC.',
  SERIES_MISSING_VALUE: 'The results are null. Fill the value in first.',
  SERIES_NOT_POSITIVE: 'The results are null. Use the additive model.',
  SERIES_NO_PERIOD: 'The results are null. Give "period", the number of rows in a cycle.',
} as const;

export interface Fault {
  readonly code: keyof typeof ADVICE;
  /** Completes `The series …`. */
  readonly problem: string;
}

/** Gives one warning for each kind of fault, however many series have it. */
export class FaultLog {
  readonly #set: SeriesSet;
  readonly #found = new Map<Fault['code'], { first: string; others: number }>();

  constructor(set: SeriesSet) {
    this.#set = set;
  }

  add(series: Series, { code, problem }: Fault): void {
    const found = this.#found.get(code);
    if (found) found.others++;
    else this.#found.set(code, { first: `${this.#set.nameOf(series)} ${problem}`, others: 0 });
  }

  report(warn: WarningHandler): void {
    for (const [code, { first, others }] of this.#found) {
      const rest = others > 0 ? `, and likewise ${others.toLocaleString('en-US')} more series` : '';
      warn({ code, message: `${first[0].toUpperCase()}${first.slice(1)}${rest}. ${ADVICE[code]}` });
    }
  }
}

/** A null or an infinity, which would spread to every result of the series. */
export function findMissingValue(set: SeriesSet, series: Series): Fault | undefined {
  const { values } = series;
  for (let position = 0; position < values.length; position++) {
    if (Number.isFinite(values[position])) continue;
    const value = Number.isNaN(values[position]) ? 'a null' : 'an infinite';
    const problem = `has ${value} value at ${set.timeAt(series, position)}`;
    return { code: 'SERIES_MISSING_VALUE', problem };
  }
  return undefined;
}

export function describeGap(set: SeriesSet, series: Series, gapAt: number): string {
  return `has a gap between ${set.timeAt(series, gapAt - 1)} and ${set.timeAt(series, gapAt)}`;
}

/** A change of clocks after which a cycle of whole days no longer starts at the same wall time. */
export function findClockChange(set: SeriesSet, series: Series, period: number): Fault | undefined {
  const { times } = series;
  const { zone, timeType } = set;
  if (timeType !== 'timestamp' || zone.fixedOffset !== undefined) return undefined;
  if (times[1] - times[0] >= MICROS_PER_DAY) return undefined;
  for (let row = period; row < times.length; row++) {
    const isWholeDays = (times[row] - times[row - period]) % MICROS_PER_DAY === 0;
    if (!isWholeDays || zone.offsetAt(times[row]) === zone.offsetAt(times[row - period])) continue;
    const between = `${set.timeAt(series, row - period)} and ${set.timeAt(series, row)}`;
    return {
      code: 'SERIES_CLOCK_CHANGE',
      problem: `crosses a change of clocks in ${zone.name} between ${between}`,
    };
  }
  return undefined;
}

export function describeLength({ rows }: Series): string {
  return `is too short, with ${rows.length} ${rows.length === 1 ? 'row' : 'rows'}`;
}
