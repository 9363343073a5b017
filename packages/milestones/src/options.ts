import type { CutoffOptions, Day } from '@featureloom/core';
import {
  FeatureloomError,
  checkWholeNumber,
  invalidOption,
  quote,
  within,
} from '@featureloom/core/internal';
import type { Labels } from '@featureloom/features';

/** The intervals `(a, b)` and `(c, d)`, in months before the base date. */
export type Ratio = readonly [a: number, b: number, c: number, d: number];

/** Give one of `baseDate`, `baseDateColumn`, `snapshot`, `snapshots` and `cutoffs`. */
export interface MilestoneSettings<Table> extends CutoffOptions<Table> {
  readonly by?: string | readonly string[];
  /** The column with each event's date or time. */
  readonly time: string;
  /** Events before this day count. */
  readonly baseDate?: Day;
  /** The column with each event's own base date. Where it is null, the event counts nowhere. */
  readonly baseDateColumn?: string;
  /** Columns whose values, joined by `_`, split each key's events. Nulls are skipped. */
  readonly pivot?: string | readonly string[];
  /** The column to sum. */
  readonly value?: string;
  /** Goes into the names: `nb_mt_3m` and `sum_mt_3m` for `mt`. */
  readonly label?: string;
  readonly months?: readonly number[];
  readonly ratios?: readonly Ratio[];
  /** One row per key, with columns for each pivot value. */
  readonly wide?: boolean;
  readonly knownAt?: string;
  readonly labels?: Labels;
}

const BASES = ['baseDate', 'baseDateColumn', 'snapshot', 'snapshots', 'cutoffs'] as const;

export const SETTING_NAMES = [
  ...BASES,
  ...['by', 'time', 'pivot', 'value', 'label', 'months', 'ratios', 'wide'],
  ...['includeCutoff', 'knownAt', 'labels'],
];

const MOST_MONTHS = 1200;

export function checkSettings(settings: MilestoneSettings<unknown>): void {
  const { months = [], ratios = [], value, wide, cutoffs } = settings;
  checkBase(settings);
  if (months.length + ratios.length === 0) {
    throw invalidOption('months', 'There is no milestone', 'List "months", "ratios" or both.');
  }
  for (const count of months) checkMonths('months', count, 1);
  for (const ratio of ratios) checkRatio(ratio);
  if (ratios.length > 0 && value === undefined) {
    throw invalidOption('ratios', 'A ratio compares sums', 'Name the column to sum with "value".');
  }
  const hasPivot = [settings.pivot ?? []].flat().length > 0;
  if (wide && !hasPivot) {
    throw invalidOption(
      'wide',
      '"wide" has no "pivot" to spread',
      'Add "pivot", or remove "wide".',
    );
  }
  if (cutoffs && hasPivot && !wide) {
    throw invalidOption('pivot', '"cutoffs" gives one row for each cutoff', 'Add "wide: true".');
  }
}

function checkBase(settings: MilestoneSettings<unknown>): void {
  const [base, second] = BASES.filter((name) => settings[name] !== undefined);
  if (second) throw invalidOption(second, `Both "${base}" and "${second}" are given`, 'Keep one.');
  if (!base) {
    throw new FeatureloomError('INVALID_OPTION', 'There is no base date', {
      fix: 'Give "baseDate" or "baseDateColumn".',
    });
  }
  const pointInTime = (['knownAt', 'labels'] as const).find((name) => settings[name] !== undefined);
  if (pointInTime && base.startsWith('baseDate')) {
    const fix = 'Use "snapshot" (the day before the base date), "snapshots" or "cutoffs".';
    throw invalidOption(pointInTime, `"${pointInTime}" does not go with "${base}"`, fix);
  }
}

function checkMonths(option: string, count: number, least: number): void {
  if (checkWholeNumber(option, count, least) <= MOST_MONTHS) return;
  throw invalidOption(option, `"${option}" is ${count}`, `Give ${MOST_MONTHS} months at most.`);
}

function checkRatio(ratio: Ratio): void {
  const bounds: readonly number[] = [ratio].flat();
  within({ place: `the ratio ${quote(bounds)}` }, () => {
    for (const count of bounds) checkMonths('ratios', count, 0);
  });
  if (bounds.length === 4 && bounds[0] < bounds[1] && bounds[2] < bounds[3]) return;
  const fix = 'Write [a, b, c, d], with a below b and c below d.';
  throw invalidOption('ratios', `The ratio [${bounds.join(', ')}] is not two intervals`, fix);
}
