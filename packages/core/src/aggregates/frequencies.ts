// What follows from how often each value occurs.
import { aggregate, type WholeForm } from './descriptor.js';

interface Frequency {
  readonly value: number;
  readonly share: number;
}

/** The most frequent value comes first, and of a tie the smallest. */
function ofFrequencies(compute: (frequencies: Frequency[]) => unknown): WholeForm {
  return {
    fromValues(values) {
      const counts = new Map<number, number>();
      for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
      const found = [...counts].map(([value, count]) => ({ value, share: count / values.length }));
      return compute(
        found.sort((one, other) => other.share - one.share || one.value - other.value),
      );
    },
  };
}

function sumOverShares(term: (share: number) => number): WholeForm {
  return ofFrequencies((found) => found.reduce((sum, { share }) => sum + term(share), 0));
}

const counting = {
  takes: 'comparable',
  result: 'integer',
  isZeroOverNothing: true,
  plain: (): WholeForm => ofFrequencies(({ length }) => length),
} as const;

export const FREQUENCIES = {
  countDistinct: aggregate({
    ...counting,
    words: 'Number of distinct values of',
    meaning: 'Distinct values',
  }),
  approxCountDistinct: aggregate({
    ...counting,
    words: 'Approximate number of distinct values of',
    meaning: 'Distinct values, to within 5%. It may be exact',
  }),
  mode: aggregate({
    takes: 'comparable',
    result: 'same',
    picks: true,
    words: 'Most frequent',
    meaning: 'The most frequent value, or the smallest of a tie',
    plain: () => ofFrequencies(([{ value }]) => value),
  }),
  topValues: aggregate({
    takes: 'comparable',
    parameters: ['n'],
    result: 'list',
    words: 'Most frequent values of',
    meaning: 'A list of at most `n` values: the most frequent first, ties to the smallest',
    plain: ({ n }) => ofFrequencies((found) => found.slice(0, n).map(({ value }) => value)),
  }),
  modeShare: aggregate({
    takes: 'comparable',
    result: 'float',
    words: 'Share of the most frequent',
    meaning: 'The share of the most frequent value',
    plain: () => ofFrequencies(([{ share }]) => share),
  }),
  concentration: aggregate({
    takes: 'comparable',
    result: 'float',
    words: 'Sum of the squared shares of each',
    meaning: "The sum of all values' squared shares (Herfindahl's index)",
    plain: () => sumOverShares((share) => share * share),
  }),
  entropy: aggregate({
    takes: 'comparable',
    result: 'float',
    words: 'Entropy in bits of',
    meaning: 'In bits',
    plain: () => sumOverShares((share) => -share * Math.log2(share)),
  }),
};
