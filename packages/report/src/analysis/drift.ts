import type { TimeZone } from '@featureloom/core/internal';
import { encodeKeys, type Column, type TextColumn } from '@featureloom/engine/internal';
import { formatCell } from './cells.js';
import { countText } from './distribution.js';

/** More snapshots are merged into runs, which keeps each large enough to compare and the page small. */
const MOST_PERIODS = 12;
const DECILES = 10;
/** The deciles, or the most frequent texts and the rest, and then null. */
const BINS = DECILES + 2;
const NULL_BIN = BINS - 1;

/** Compares each period's distribution with the first's, over all rows. */
export class DriftMeter {
  readonly snapshotCount: number;
  readonly periods: readonly string[];
  /** Each row's period, or −1 where its snapshot is null. */
  readonly #periodOfRow: Int32Array;

  constructor(snapshot: Column, zone: TimeZone) {
    const { codes, count } = encodeKeys([snapshot], snapshot.length, 'sorted');
    const rowOfCode = new Int32Array(count).fill(-1);
    codes.forEach((code, row) => (rowOfCode[code] = row));
    const rows = rowOfCode.filter((row) => row >= 0 && snapshot.cell(row) !== null);
    const periodCount = Math.min(rows.length, MOST_PERIODS);
    const periodOfCode = new Int32Array(count).fill(-1);
    this.snapshotCount = rows.length;
    this.periods = Array.from({ length: periodCount }, (_, period) => {
      const [from, to] = [period, period + 1].map((edge) =>
        Math.floor((edge * rows.length) / periodCount),
      );
      for (const row of rows.subarray(from, to)) periodOfCode[codes[row]] = period;
      const [first, last] = [rows[from], rows[to - 1]].map((row) =>
        formatCell(snapshot, row, zone),
      );
      return to - from === 1 ? first : `${first} to ${last}`;
    });
    this.#periodOfRow = codes.map((code) => periodOfCode[code]);
  }

  /** `sorted` is a sample of the values, whose deciles make the bins. */
  ofNumbers(values: Float64Array, sorted: Float64Array): number[] {
    const edges = decileEdges(sorted);
    const periods = this.#periodOfRow;
    const counts = new Float64Array(this.periods.length * BINS);
    for (let row = 0; row < values.length; row++) {
      if (periods[row] < 0) continue;
      const value = values[row];
      let bin = Number.isNaN(value) ? NULL_BIN : 0;
      for (let edge = 0; edge < edges.length; edge++) bin += +(value >= edges[edge]);
      counts[periods[row] * BINS + bin]++;
    }
    return this.#indexes(counts);
  }

  /** The most frequent values have a bin each, and the rest share one. */
  ofText(column: TextColumn): number[] {
    const binOfCode = new Uint8Array(column.dictionary.length).fill(DECILES);
    const frequent = countText(column).byFrequency.slice(0, DECILES);
    frequent.forEach((code, bin) => (binOfCode[code] = bin));
    const counts = new Float64Array(this.periods.length * BINS);
    this.#periodOfRow.forEach((period, row) => {
      const code = column.codes[row];
      if (period >= 0) counts[period * BINS + (code < 0 ? NULL_BIN : binOfCode[code])]++;
    });
    return this.#indexes(counts);
  }

  #indexes(counts: Float64Array): number[] {
    const binsOf = (period: number): Float64Array =>
      counts.subarray(period * BINS, (period + 1) * BINS);
    return this.periods.map((_, period) =>
      Number(stabilityIndex(binsOf(0), binsOf(period)).toFixed(3)),
    );
  }
}

/** Left edges of all bins but the first. A least value that fills a decile, often 0, gets its own. */
function decileEdges(sorted: Float64Array): Float64Array {
  const aboveLeast = sorted.find((value) => value > sorted[0]) ?? Infinity;
  const edges = Array.from({ length: DECILES - 1 }, (_, index) =>
    Math.max(aboveLeast, sorted[Math.floor(((index + 1) * sorted.length) / DECILES)]),
  );
  return Float64Array.from(new Set(edges));
}

/** The population stability index, less what chance alone gives on average for samples of this size. */
function stabilityIndex(first: Float64Array, other: Float64Array): number {
  const used = [...first.keys()].filter((bin) => first[bin] + other[bin] > 0);
  // An empty bin counts as half a row, which keeps the logarithm finite.
  const [before, after] = [first, other].map((counts) => used.map((bin) => counts[bin] || 0.5));
  const [beforeTotal, afterTotal] = [before, after].map((counts) =>
    counts.reduce((a, b) => a + b, 0),
  );
  let index = 0;
  before.forEach((count, bin) => {
    const [was, is] = [count / beforeTotal, after[bin] / afterTotal];
    index += (is - was) * Math.log(is / was);
  });
  return Math.max(0, index - (used.length - 1) * (1 / beforeTotal + 1 / afterTotal));
}
