import { call, column, quote, type Lowering, type PlanNode } from '@featureloom/core/internal';
import { correlate, type Profile } from './profile.js';
import { distanceWithin, type Sketched } from './sketch.js';
import { summarizeInParts } from './summarize-in-parts.js';

type Pair<Column> = readonly [later: Column, earlier: Column];

/** One way in which a column can repeat another. */
export interface Likeness {
  /** What the sketches suggest, or undefined where they rule it out. */
  guess(later: Sketched, earlier: Sketched): boolean | undefined;
  /** From all rows: for each pair, the reason to drop the later column, if there is one. */
  confirm(pairs: readonly Pair<Profile>[]): Lowering<(string | undefined)[]>;
}

/**
 * Goes through the columns in order, and gives a reason for each that repeats one that stays. It
 * goes by guesses, has the engine check those it met, and starts again until it meets no new one.
 */
export function* findRepeats(
  columns: readonly Sketched[],
  likeness: Likeness,
): Lowering<Map<string, string>> {
  const verdicts = new Map(columns.map((own) => [own, new Map<Sketched, string | undefined>()]));
  for (;;) {
    const reasons = new Map<string, string>();
    const unchecked: Pair<Sketched>[] = [];
    const kept: Sketched[] = [];
    for (const later of columns) {
      const known = verdicts.get(later)!;
      const original = kept.find((earlier) => {
        const guess = likeness.guess(later, earlier);
        if (guess === undefined) return false;
        if (known.has(earlier)) return known.get(earlier) !== undefined;
        unchecked.push([later, earlier]);
        return guess;
      });
      if (original) reasons.set(later.profile.name, known.get(original) ?? '');
      else kept.push(later);
    }
    if (unchecked.length === 0) return reasons;
    const answers = yield* likeness.confirm(
      unchecked.map(([later, earlier]) => [later.profile, earlier.profile]),
    );
    unchecked.forEach(([later, earlier], index) =>
      verdicts.get(later)!.set(earlier, answers[index]),
    );
  }
}

/** Equal values, and nulls in the same rows. */
export function equality(input: PlanNode): Likeness {
  return {
    guess(later, earlier) {
      const [own, other] = [later.profile, earlier.profile];
      if (own.count !== other.count || own.min !== other.min || own.max !== other.max)
        return undefined;
      if (own.type !== other.type) return undefined;
      // Equal columns' sketches differ by rounding at most.
      const distance = distanceWithin(later.sketch, earlier.sketch, 1, 1e-6);
      return distance === Infinity ? undefined : distance < 1e-18;
    },
    *confirm(pairs) {
      const equalRows = yield* summarizeInParts(
        input,
        pairs.map((pair) => ({
          agg: 'count',
          where: call('equal', ...pair.map(({ name }) => column(name))),
        })),
      );
      return pairs.map(([later, earlier], index) =>
        equalRows[index] === later.count ? `It equals ${quote(earlier.name)}.` : undefined,
      );
    },
  };
}

/** A correlation beyond `most`, of either sign, between varying columns. */
export function correlation(input: PlanNode, most: number): Likeness {
  // Standardized columns with correlation r are 2(1 − r) apart, squared.
  const distance = 2 * (1 - most);
  const withError = distance + Math.min(distance, 0.3) + 1e-9;
  return {
    guess({ sketch }, earlier) {
      const nearest = Math.min(
        distanceWithin(sketch, earlier.sketch, 1, withError),
        distanceWithin(sketch, earlier.sketch, -1, withError),
      );
      return nearest === Infinity ? undefined : nearest < distance;
    },
    *confirm(pairs) {
      const correlations = yield* correlate(input, pairs);
      return correlations.map((value, index) =>
        Math.abs(value) > most
          ? `Its correlation with ${quote(pairs[index][1].name)} is ${value.toFixed(3)}.`
          : undefined,
      );
    },
  };
}
