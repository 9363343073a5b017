// Results that follow from a row's position among the sorted rows of its group.
import type { Ranking } from '@featureloom/core/internal';
import { roomForFloats } from '../columns/allocate.js';
import type { Buckets } from '../keys/buckets.js';
import { loop } from '../loops/call-loop.js';
import { withPool } from '../loops/pool.js';

const offsetRows = loop<[Float64Array, Float64Array, Int32Array, Int32Array, number, number]>(
  'fillOffset',
  1,
);

/** The value `rows` later in each row's group, or NaN past its edge. */
export function fillOffset(
  { order, starts }: Buckets,
  values: Float64Array,
  rows: number,
  target: Float64Array,
): void {
  const reach = Math.max(-order.length, Math.min(order.length, rows));
  withPool(() => {
    const results = roomForFloats(order.length);
    offsetRows(results, values, order, starts, starts.length - 1, reach);
    target.set(results);
  });
}

/** From the rows before a row, before its ties and up to their end, the ties before, and all rows. */
type RankFormula = (
  row: number,
  tieStart: number,
  tieEnd: number,
  ties: number,
  size: number,
) => number;

const FORMULAS: Readonly<Record<Ranking, RankFormula>> = {
  rowNumber: (row) => row + 1,
  rank: (_row, tieStart) => tieStart + 1,
  denseRank: (_row, _tieStart, _tieEnd, ties) => ties + 1,
  percentRank: (_row, tieStart, _tieEnd, _ties, size) => tieStart / Math.max(1, size - 1),
  cumeDist: (_row, _tieStart, tieEnd, _ties, size) => tieEnd / size,
};

export function fillRanking(
  { order, starts }: Buckets,
  keys: Float64Array,
  ranking: Ranking,
  target: Float64Array,
): void {
  const formula = FORMULAS[ranking];
  for (let group = 0; group + 1 < starts.length; group++) {
    const first = starts[group];
    const size = starts[group + 1] - first;
    for (let tieStart = 0, tieEnd = 0, ties = 0; tieStart < size; tieStart = tieEnd, ties++) {
      const key = keys[order[first + tieStart]];
      while (tieEnd < size && keys[order[first + tieEnd]] === key) tieEnd++;
      for (let row = tieStart; row < tieEnd; row++) {
        target[order[first + row]] = formula(row, tieStart, tieEnd, ties, size);
      }
    }
  }
}
