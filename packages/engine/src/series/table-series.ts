import { FeatureloomError, formatDay, formatInstant, quote } from '@featureloom/core/internal';
import type {
  ColumnType,
  Series,
  SeriesNode,
  SeriesSet,
  TimeZone,
} from '@featureloom/core/internal';
import { floatsOf } from '../columns/build.js';
import type { Column } from '../columns/column.js';
import { takeFloats } from '../columns/take.js';
import type { KernelContext } from '../context.js';
import { evaluate } from '../expression/evaluate.js';
import { encodeKeys } from '../keys/key-codes.js';
import { sortByGroupAndTime } from '../keys/sort-by-time.js';
import type { Relation } from '../tables/relation.js';
import { valueOfCell } from '../tables/rows.js';
import { readCompactDays } from './compact-days.js';

interface KeyedSeries extends Series {
  /** An input row with the series' key, or −1 for the one series of an empty table. */
  readonly keyRow: number;
}

/** A table's series, sorted by key. */
export class TableSeries implements SeriesSet {
  readonly all: readonly KeyedSeries[];
  readonly rowCount: number;
  readonly zone: TimeZone;
  readonly #node: SeriesNode;
  readonly #keys: readonly Column[];
  readonly #time: Column;

  constructor(node: SeriesNode, input: Relation, context: KernelContext) {
    this.#node = node;
    this.rowCount = input.rowCount;
    this.zone = context.zone;
    this.#keys = node.by.map((name) => input.column(name));
    this.#time = readCompactDays(evaluate(node.time, input, context));
    this.all = this.#split(floatsOf(evaluate(node.value, input, context)));
    for (const series of this.all) this.#checkTimes(series);
    const untimed = this.all.reduce((count, { rows }) => count - rows.length, input.rowCount);
    if (untimed > 0) {
      const rows = untimed === 1 ? '1 row has' : `${untimed.toLocaleString('en-US')} rows have`;
      const message = `${rows} a null time, and so no place in a series.`;
      context.warn({ code: 'SERIES_NULL_TIME', message });
    }
  }

  get timeType(): ColumnType {
    return this.#time.type;
  }

  nameOf({ keyRow }: KeyedSeries): string {
    const keys = this.#keys.map(
      (key, index) =>
        `${this.#node.by[index]} is ${quote(valueOfCell(key.cell(keyRow), key.type))}`,
    );
    return keys.length === 0 ? 'the series' : `the series where ${keys.join(' and ')}`;
  }

  timeAt({ rows, times }: Series, position: number): string {
    if (this.#time.type === 'date') return formatDay(times[position]);
    if (this.#time.type === 'timestamp') return formatInstant(times[position]);
    return quote(this.#time.cell(rows[position]));
  }

  #split(allValues: Float64Array): KeyedSeries[] {
    const allTimes = floatsOf(this.#time);
    const { codes, count } = encodeKeys(this.#keys, allTimes.length, 'sorted');
    const keyRows = new Int32Array(count).fill(-1);
    const groups = new Int32Array(codes.length);
    const knownTimes = new Float64Array(codes.length);
    for (let row = 0; row < codes.length; row++) {
      const isTimed = !Number.isNaN(allTimes[row]);
      keyRows[codes[row]] = row;
      groups[row] = isTimed ? codes[row] : -1;
      knownTimes[row] = isTimed ? allTimes[row] : 0;
    }
    const { order, starts } = sortByGroupAndTime(groups, count, knownTimes);
    const times = takeFloats(allTimes, order);
    const values = takeFloats(allValues, order);
    const all: KeyedSeries[] = [];
    for (let code = 0; code < count; code++) {
      if (keyRows[code] < 0 && this.#keys.length > 0) continue;
      const [from, to] = [starts[code], starts[code + 1]];
      all.push({
        keyRow: keyRows[code],
        rows: order.subarray(from, to),
        times: times.subarray(from, to),
        values: values.subarray(from, to),
      });
    }
    return all;
  }

  #checkTimes(series: KeyedSeries): void {
    const { times } = series;
    for (let position = 1; position < times.length; position++) {
      if (times[position] !== times[position - 1]) continue;
      const problem = `The time ${this.timeAt(series, position)} occurs more than once`;
      throw new FeatureloomError('DUPLICATE_KEY', problem, {
        place: this.nameOf(series),
        fix: 'Aggregate to one row per time first, or list the columns that tell the series apart in "by".',
      });
    }
  }
}
