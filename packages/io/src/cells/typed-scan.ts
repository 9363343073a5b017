import type { ColumnUse, ScalarType } from '@featureloom/core/internal';
import type { ScanContext } from '../formats/scan.js';
import type { Scanner } from '../formats/scanner.js';
import { saveBadRows } from './bad-rows.js';
import { ColumnTyping } from './column-typing.js';
import { evidentDecimalMark } from './number-readings.js';
import { sqlMisfits } from './reading.js';
import { settle } from './settle.js';
import type { CellStyle } from './text-candidates.js';
import { formOfFormat } from './time-form.js';

/** A scan, and what has been learnt of its columns so far. */
export class TypedScan {
  readonly #style: CellStyle;
  readonly #typings = new Map<string, ColumnTyping>();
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
    this.#style = {
      zone,
      decimal,
      evidentDecimal,
      doubtsPoint: evidentDecimal ? evidentDecimal === ',' : hasSemicolons,
      dateForm: dateFormat === undefined ? undefined : formOfFormat(dateFormat),
    };
  }

  typingOf(index: number, type: ScalarType | undefined, use: ColumnUse | undefined): ColumnTyping {
    const isTextKey = use === 'textKey';
    const demand = type ?? (isTextKey ? undefined : use);
    const key = `${index} ${demand} ${isTextKey}`;
    if (!this.#typings.has(key)) {
      const request = { demand, isTextKey, nullValues: this.context.nullValues ?? [] };
      const column = this.scanner.scan.columns[index];
      this.#typings.set(key, new ColumnTyping(column, index, request, this.#style));
    }
    return this.#typings.get(key)!;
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
