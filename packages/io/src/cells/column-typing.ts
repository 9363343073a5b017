import { FeatureloomError, quote, type Notation } from '@featureloom/core/internal';
import { sqlIsOneOf } from '../database/sql-text.js';
import type { RawColumn } from '../formats/scan.js';
import { asTextKey, candidatesOf } from './candidates.js';
import { EXCEL_DAYS, looksLikeExcelDay } from './excel-days.js';
import { fittingHint, keepsOrder } from './notation.js';
import { mayFit, type Reading } from './reading.js';
import type { CellStyle, TypeDemand } from './text-candidates.js';

export interface TypingRequest {
  readonly demand: TypeDemand;
  readonly isTextKey: boolean;
  readonly fitted: Notation;
  readonly nullValues: readonly string[];
}

const WANTED: Readonly<Record<NonNullable<TypeDemand>, string>> = {
  boolean: 'a boolean',
  integer: 'an integer',
  float: 'a number',
  number: 'a number',
  string: 'text',
  date: 'a date',
  timestamp: 'a time',
  time: 'a time',
};

/**
 * The search for one column's reading. Examples rule readings out, and each pass over the file
 * either confirms the best that is left or brings an example against it.
 */
export class ColumnTyping {
  /** SQL for the raw cell, in a query over the scan. */
  readonly cell: string;
  reading: Reading | undefined;
  /** Whether some cells do not fit the reading, so that their rows are skipped. */
  hasBadRows = false;
  /** Whether the reading's rival gives the same values, so that its choice says nothing. */
  isUndecided = false;
  readonly #examples: string[];
  readonly #refuted = new Set<string>();

  constructor(
    readonly column: RawColumn,
    readonly index: number,
    private readonly request: TypingRequest,
    readonly style: CellStyle,
  ) {
    const { nullValues } = request;
    const isNull = sqlIsOneOf(`r${index}::VARCHAR`, nullValues);
    this.cell = nullValues.length ? `(CASE WHEN NOT ${isNull} THEN r${index} END)` : `r${index}`;
    this.#examples = column.examples.filter((text) => !nullValues.includes(text));
    const [best, ...rivals] = this.contenders();
    if (best?.nulls === 'all' && rivals.length === 0) this.reading = best;
  }

  /** The best reading that nothing speaks against, and its best rival if it has one. */
  contenders(): Reading[] {
    return withRival(
      this.#candidates().filter(
        (reading) =>
          !this.#refuted.has(reading.id) && this.#examples.every((text) => mayFit(reading, text)),
      ),
    );
  }

  refute(reading: Reading, misfits: readonly string[]): void {
    this.#refuted.add(reading.id);
    this.#examples.push(...misfits);
  }

  /** Where no reading fits every cell, those that may fit some, or else the plainest. */
  nearMisses(): Reading[] {
    const candidates = this.#candidates().filter(({ type }) => type !== 'unknown');
    const near = candidates.filter((reading) =>
      this.#examples.some((text) => reading.mayFit(text.trim())),
    );
    return near.length > 0 ? near : candidates.slice(0, 1);
  }

  /** Why a value makes its row a bad one, to follow the value in a sentence. */
  get complaint(): string {
    const { demand, isTextKey } = this.request;
    const fault = isTextKey
      ? 'cannot be matched exactly between a key of numbers and a key of text'
      : `is not ${WANTED[demand ?? 'string']} like the others`;
    return `of column ${quote(this.column.name)} ${fault}`;
  }

  misfitError(value: string, place: string): FeatureloomError {
    const { demand, isTextKey, fitted } = this.request;
    const isTime = demand === 'time' || demand === 'date' || demand === 'timestamp';
    const hint =
      isTime && looksLikeExcelDay(value)
        ? `If it is one of Excel's day numbers, set "dateFormat" to "${EXCEL_DAYS}". `
        : fittingHint(fitted);
    const fix = isTextKey
      ? 'Give the key one type in both tables with "types": integer to match 007 with 7, string to keep them apart.'
      : `${hint}${hint ? 'Otherwise correct' : 'Correct'} it, ${isTime && !hint ? 'set "dateFormat", ' : ''}list it in "nullValues", or set "badRows" to a file to skip such rows and save them there.`;
    const problem = `The value ${quote(value)} ${this.complaint},`;
    return new FeatureloomError(isTextKey ? 'TYPE_MISMATCH' : 'INVALID_DATA', problem, {
      place,
      fix,
    });
  }

  #candidates(): Reading[] {
    const readings = candidatesOf(
      this.column,
      this.request.demand,
      this.#examples,
      this.style,
    ).filter((reading) => keepsOrder(reading, this.request.fitted));
    return this.request.isTextKey ? readings.map(asTextKey) : readings;
  }
}

export function withRival([best, ...others]: readonly Reading[]): Reading[] {
  if (!best?.assumes) return best ? [best] : [];
  const { option, value } = best.assumes;
  const rival = others.find(({ assumes }) => assumes?.option === option && assumes.value !== value);
  return rival ? [best, rival] : [best];
}
