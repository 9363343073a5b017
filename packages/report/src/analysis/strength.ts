// Strength is the covariance of a feature's ranks with the label's, as a share of the greatest
// possible. For a label of two values that is |2 AUC − 1|, and without ties Spearman's |ρ|.
import { floatsOf, type Column, type TextColumn } from '@featureloom/engine/internal';
import { LEAKAGE_STRENGTH, type ColumnSummary } from '../summary.js';
import { countText } from './distribution.js';
import { centredRanks, scatter } from './sample.js';

/** A label of classes is split into one against the rest, for its most frequent classes. */
const MOST_CLASSES = 10;
/** With fewer rows off the label's commonest value, a perfect split may well be chance. */
const LEAST_EVIDENCE = 10;

/** A label that varies, as centred ranks over `rows`. */
interface Target {
  readonly ranks: Float64Array;
  readonly squares: number;
  readonly canShowLeakage: boolean;
}

export class StrengthScorer {
  /** The sampled rows that have a label. */
  readonly rows: Int32Array;
  readonly #targets: readonly Target[];
  readonly #positions: Int32Array;

  constructor(label: Column, rows: Int32Array) {
    const outcomes = label.kind === 'text' ? classFlags(label) : [floatsOf(label)];
    this.rows = rows;
    this.#positions = rows.map((_, position) => position);
    this.#targets = outcomes
      .map((values) => toTarget(values, rows))
      .filter(({ squares }) => squares > 0);
  }

  /** False where the label has a single value, or none. */
  get isUsable(): boolean {
    return this.#targets.length > 0;
  }

  score(feature: Column): Pick<ColumnSummary, 'strength' | 'leaks'> {
    const ranks = feature.kind === 'text' ? undefined : centredRanks(floatsOf(feature), this.rows);
    const strengths = this.#targets.map((target) =>
      ranks ? orderedStrength(ranks, target) : this.#textStrength(feature as TextColumn, target),
    );
    const leaks = this.#targets.some(
      ({ canShowLeakage }, index) => canShowLeakage && strengths[index] >= LEAKAGE_STRENGTH,
    );
    return { strength: Number(Math.max(...strengths).toFixed(4)), ...(leaks && { leaks }) };
  }

  /** Each half of the rows is ranked by its values' mean label in the other, so that ids score 0. */
  #textStrength({ codes, dictionary }: TextColumn, target: Target): number {
    const sums = new Float64Array(2 * (dictionary.length + 1));
    const counts = new Int32Array(sums.length);
    const slots = this.rows.map((row) => 2 * (codes[row] + 1) + Number(scatter(row) < 0.5));
    slots.forEach((slot, position) => {
      sums[slot] += target.ranks[position];
      counts[slot]++;
    });
    const means = Float64Array.from(slots, (slot) => sums[slot ^ 1] / counts[slot ^ 1] || 0);
    const ranks = centredRanks(means, this.#positions);
    const products = ranks.reduce((sum, rank, position) => sum + rank * target.ranks[position], 0);
    return Math.max(0, products / target.squares);
  }
}

function classFlags(label: TextColumn): Float64Array[] {
  const classes = countText(label).byFrequency.slice(0, MOST_CLASSES);
  return classes.map((own) => Float64Array.from(label.codes, (code) => Number(code === own)));
}

function toTarget(values: Float64Array, rows: Int32Array): Target {
  const ranks = centredRanks(values, rows);
  const ties = new Map<number, number>();
  let commonest = 0;
  for (const rank of ranks) {
    ties.set(rank, (ties.get(rank) ?? 0) + 1);
    commonest = Math.max(commonest, ties.get(rank)!);
  }
  const squares = ranks.reduce((sum, rank) => sum + rank * rank, 0);
  return { ranks, squares, canShowLeakage: rows.length - commonest >= LEAST_EVIDENCE };
}

/** Nulls rank first or last, whichever tells more: a feature may leak by being null. */
function orderedStrength(ranks: Float64Array, target: Target): number {
  let products = 0;
  let nullTargets = 0;
  for (let position = 0; position < ranks.length; position++) {
    if (Number.isNaN(ranks[position])) nullTargets += target.ranks[position];
    else products += ranks[position] * target.ranks[position];
  }
  // At either end, the nulls' mean rank is half of all rows away from the others' mean rank.
  return (Math.abs(products) + (Math.abs(nullTargets) * ranks.length) / 2) / target.squares;
}
