import type { ColumnUse, Notation, ScalarType } from '@featureloom/core/internal';
import { fittedColumns } from '@featureloom/engine/internal';
import type { RawColumn, ScanContext } from '../formats/scan.js';
import type { Scanner } from '../formats/scanner.js';
import { saveBadRows } from './bad-rows.js';
import { ColumnTyping } from './column-typing.js';
import { EXCEL_DAYS } from './excel-days.js';
import { notationOf } from './notation.js';
import { evidentDecimalMark } from './number-readings.js';
import { sqlMisfits } from './reading.js';
import { settle } from './settle.js';
import type { CellStyle } from './text-candidates.js';
import { formOfFormat } from './time-form.js';

/** A scan, and what has been learnt of its columns so far. */
export class TypedScan {
  readonly #style: CellStyle;
  readonly #typings = new Map<string, ColumnTyping>();
  readonly #fitted: ReturnType<typeof fittedColumns>;
  #savedCount: number | undefined;

  constructor(
    readonly scanner: Scanner,
    private readonly context: ScanContext,
  ) {
    const { zone, decimal, dateFormat } = context;
    const { columns, hasSemicolons = false } = scanner.scan;
    const evidentDecimal = evidentDecimalMark(
      columns.flatMap(({ examples, cells }) => (cells === 'literals' ? [] : examples)),
    );
    const hasExcelDays = dateFormat === EXCEL_DAYS;
    this.#fitted = fittedColumns(context.fitted);
    this.#style = {
      zone,
      decimal,
      evidentDecimal,
      doubtsPoint: evidentDecimal ? evidentDecimal === ',' : hasSemicolons,
      hasExcelDays,
      dateForm: dateFormat === undefined || hasExcelDays ? undefined : formOfFormat(dateFormat),
    };
  }

  typingOf(index: number, type: ScalarType | undefined, use: ColumnUse | undefined): ColumnTyping {
    const isTextKey = use === 'textKey';
    const column = this.scanner.scan.columns[index];
    const fitted = this.#fittedNotation(column);
    // A value that contradicts the fitted notation must not turn its column into text.
    const fittedUse = fitted.decimal ? 'number' : fitted.dateOrder && 'time';
    const demand = type ?? (isTextKey ? undefined : (use ?? fittedUse));
    const key = `${index} ${demand} ${isTextKey}`;
    if (!this.#typings.has(key)) {
      const request = { demand, isTextKey, fitted, nullValues: this.context.nullValues ?? [] };
      const style = { ...this.#style, decimal: this.#style.decimal ?? fitted.decimal };
      this.#typings.set(key, new ColumnTyping(column, index, request, style));
    }
    return this.#typings.get(key)!;
  }

  /** What a settled column's own values show, and for plain integers what the others do. */
  notationOf({ column, reading, isUndecided }: ColumnTyping): Notation {
    if (!reading || !isWritten(column)) return {};
    const { decimal, dateOrder } = isUndecided ? ({} as Notation) : notationOf(reading);
    if (dateOrder) return { dateOrder };
    const isNumber = reading.type === 'integer' || reading.type === 'float';
    const mark = isNumber && (decimal ?? this.#style.evidentDecimal);
    // A workbook's own numbers have no mark.
    return mark && this.scanner.scan.ownDecimal !== '.' ? { decimal: mark } : {};
  }

  /** As much of it as no option overrides. */
  #fittedNotation(column: RawColumn): Notation {
    const { decimal, dateOrder } = (isWritten(column) && this.#fitted(column.name)?.notation) || {};
    const { ownDecimal = decimal } = this.scanner.scan;
    return {
      decimal: this.context.decimal || ownDecimal !== decimal ? undefined : decimal,
      dateOrder: this.context.dateFormat ? undefined : dateOrder,
    };
  }

  /** Afterwards each has its reading, and a query over the scan will get through all rows. */
  async settle(typings: readonly ColumnTyping[]): Promise<void> {
    const { scanner } = this;
    await settle(scanner, typings);
    if (!scanner.isProven) await scanner.rows([], (from) => `SELECT count(*) FROM ${from}`);
    const { badRows } = this.context;
    if (badRows === undefined || this.#savedCount === this.withBadRows.length) return;
    await saveBadRows(scanner, this.withBadRows, badRows);
    this.#savedCount = this.withBadRows.length;
  }

  /** Their bad rows are left out of every later query, whichever columns it reads. */
  get withBadRows(): ColumnTyping[] {
    return [...this.#typings.values()].filter(({ hasBadRows, reading }) => hasBadRows && reading);
  }

  /** SQL conditions that the rows to keep meet. */
  get conditions(): string[] {
    return this.withBadRows.map(({ reading, cell }) => `NOT ${sqlMisfits(reading!, cell)}`);
  }
}

/** Whether its cells are text as people write it, and not values of a type. */
function isWritten({ cells, sqlType }: RawColumn): boolean {
  return cells !== 'literals' && sqlType === 'VARCHAR';
}
