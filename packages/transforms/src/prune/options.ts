import {
  FeatureloomError,
  checkFlag,
  checkWholeNumber,
  optionFault,
} from '@featureloom/core/internal';
import { checkNames, checkOptions, checkText, type Names } from '../options.js';

export interface PruneOptions {
  /** Columns that always stay, such as keys. */
  readonly keep?: Names;
  /** It always stays. Of two columns that repeat each other, the one stronger against it stays. */
  readonly label?: string;
  /** Drops a column with a greater share of nulls. Defaults to 0.95; 1 turns the rule off. */
  readonly maxNullShare?: number;
  /** Drops a column with one value, or null, in every row. Defaults to true. */
  readonly constant?: boolean;
  /** Drops a column that equals one that stays. Defaults to true. */
  readonly duplicates?: boolean;
  /** Drops a column correlated beyond this with one that stays. Defaults to 0.98; 1 turns it off. */
  readonly maxCorrelation?: number;
  /** Of the numeric and boolean columns that remain, keeps this many: the strongest against `label`. */
  readonly best?: number;
}

/** Checked options, with their defaults. */
export interface PruneRules extends Required<Omit<PruneOptions, 'label' | 'best'>> {
  readonly keep: readonly string[];
  readonly label?: string;
  readonly best?: number;
}

const OPTIONS = [
  'keep',
  'label',
  'maxNullShare',
  'constant',
  'duplicates',
  'maxCorrelation',
  'best',
];

export function resolveRules(options: PruneOptions): PruneRules {
  checkOptions("prune's options", options, OPTIONS);
  const { label, best } = options;
  if (best !== undefined && label === undefined) {
    throw new FeatureloomError('INVALID_OPTION', '"best" has no label to rank the features by', {
      path: ['best'],
      fix: 'Name one with "label".',
    });
  }
  return {
    keep: checkNames('keep', options.keep),
    label: label === undefined ? undefined : checkText('label', label),
    maxNullShare: checkFraction('maxNullShare', options.maxNullShare ?? 0.95),
    constant: checkFlag('constant', options.constant, true),
    duplicates: checkFlag('duplicates', options.duplicates, true),
    maxCorrelation: checkFraction('maxCorrelation', options.maxCorrelation ?? 0.98),
    best: best === undefined ? undefined : checkWholeNumber('best', best, 1),
  };
}

function checkFraction(option: string, value: unknown): number {
  if (typeof value === 'number' && value >= 0 && value <= 1) return value;
  throw optionFault(option, value, 'Give a fraction from 0 to 1, such as 0.9.');
}
