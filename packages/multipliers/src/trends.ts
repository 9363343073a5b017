import {
  AGGREGATES,
  FeatureloomError,
  checkOptionNames,
  checkWholeNumber,
  col,
  foldName,
  parseDuration,
  parseWindow,
  quote,
  suggest,
  within,
} from '@featureloom/core/internal';
import { Feature, FeatureFamily, FeatureSet } from '@featureloom/features';
import type { FeatureInput, FeatureSelector } from '@featureloom/features';
import { inScope, listReferences, redefine } from '@featureloom/features/internal';
import type { ScopeWindow } from '@featureloom/features/internal';
import { completeLine, lineWithGaps, type LineStatistic } from './least-squares.js';

export interface TrendOptions {
  /** The length of a period, such as `1m` or `7d`. */
  readonly period: string;
  /** How many consecutive periods, ending at the cutoff: from 2 to 1,000. */
  readonly periods: number;
  /** The features to fit lines to. Defaults to all that are multipliable, not temporary and no list. */
  readonly of?: readonly string[];
}

const MOST_PERIODS = 1000;

const SUMMARIES: Readonly<Record<LineStatistic, string>> = {
  slope: 'Change per period',
  intercept: 'Value in the first period',
  projection: 'Value in the next period',
};

/**
 * Least-squares lines through features' values in consecutive periods that do not overlap. Periods
 * count from 0 at the oldest. Null values are skipped, and with fewer than two the result is null.
 *
 * @example
 * new Trends(spend, { period: '1m', periods: 6 }).slope().projection().get().names;
 * // ['spend_slope_6x1m', 'spend_projection_6x1m']
 */
export class Trends extends FeatureFamily {
  /** The change from one period to the next. */
  readonly slope: FeatureSelector<[]>;
  /** The line's value in the oldest period. */
  readonly intercept: FeatureSelector<[]>;
  /** The line's value in the period that starts at the cutoff. */
  readonly projection: FeatureSelector<[]>;

  constructor(features: FeatureInput, options: TrendOptions) {
    super();
    checkOptionNames(options, ['period', 'periods', 'of']);
    const all = [...new FeatureSet(features)];
    const periods = listPeriods(options);
    const lines = chooseFeatures(all, options.of).map((feature) => fitLine(feature, all, periods));
    this.slope = this.include(() => lines.map(({ slope }) => slope));
    this.intercept = this.include(() => lines.map(({ intercept }) => intercept));
    this.projection = this.include(() => lines.map(({ projection }) => projection));
  }
}

interface Periods {
  /** Oldest first. */
  readonly each: readonly ScopeWindow[];
  readonly whole: ScopeWindow;
  readonly period: string;
}

function listPeriods({ period, periods }: TrendOptions): Periods {
  within({ place: '"period"', path: ['period'] }, () => parseDuration(period));
  if (checkWholeNumber('periods', periods, 2) > MOST_PERIODS) {
    throw new FeatureloomError('LIMIT_EXCEEDED', `"periods" is ${periods}`, {
      path: ['periods'],
      fix: `Use ${MOST_PERIODS} at most, with a longer period.`,
    });
  }
  const written = period.trim();
  const times = (count: number): string =>
    written.replace(/\d+/, (amount) => String(Number(amount) * count));
  const each = Array.from({ length: periods }, (_, back) =>
    parseWindow(`${times(back)}..${times(back + 1)}`),
  );
  const whole = { ...parseWindow(times(periods)), label: `${periods}x${written}`, isFixed: true };
  return { each: each.reverse(), whole, period: written };
}

function chooseFeatures(all: readonly Feature[], names?: readonly string[]): Feature[] {
  const multipliable = all.filter(({ kind }) => kind === 'multipliable');
  const named = names?.flatMap((name, index) => {
    const matches = multipliable.filter((feature) =>
      [feature.name, feature.outputAlias].map(foldName).includes(foldName(name)),
    );
    if (matches.length > 0) return matches;
    throw new FeatureloomError(
      'UNKNOWN_FEATURE',
      `No multipliable feature is named ${quote(name)}`,
      {
        path: ['of', index],
        fix: suggest(name, [...new Set(multipliable.map((feature) => feature.name))]),
      },
    );
  });
  const chosen =
    named ??
    multipliable.filter(
      ({ isTemporary, aggFunc }) =>
        !isTemporary && !(aggFunc && AGGREGATES[aggFunc].result === 'list'),
    );
  const windowed = chosen.find(({ scope }) => scope.window);
  if (windowed) {
    const problem = `The feature ${quote(windowed.outputAlias)} already has a window`;
    throw new FeatureloomError('INVALID_OPTION', problem, {
      fix: 'Make trends from features that are not multiplied by time.',
    });
  }
  if (chosen.length > 0) return chosen;
  throw new FeatureloomError(
    'INVALID_OPTION',
    'There is no multipliable feature to fit a trend to',
    {
      fix: 'Give at least one.',
    },
  );
}

function fitLine(
  feature: Feature,
  all: readonly Feature[],
  periods: Periods,
): Record<LineStatistic, Feature> {
  const { scope } = feature;
  const inWindow = (own: Feature, window: ScopeWindow): Feature =>
    own.kind === 'base' || own.scope.window ? own : inScope(own, { ...scope, window });
  const neighbours = all.filter((other) => other.scope.prefix === scope.prefix);
  const needed = listReferences([feature], [...neighbours, ...all]);
  const dependencies = periods.each.flatMap((window) => needed.map((own) => inWindow(own, window)));
  const values = periods.each.map((window) => col(inWindow(feature, window).outputAlias));
  // Counts and sums are never null, which makes their line a plain weighted sum.
  const isComplete = feature.aggFunc && AGGREGATES[feature.aggFunc].isZeroOverNothing;
  const line = isComplete ? completeLine(values) : lineWithGaps(values);
  const statistic = (name: LineStatistic): Feature => {
    const own = new Feature({
      name: `${feature.aggAlias}_${name}`,
      expr: line[name],
      dependencies,
    });
    const summary = `${SUMMARIES[name]} of the least-squares line through ${feature.aggAlias} in periods of ${periods.period}`;
    return inScope(redefine(own, { ...own.definition, summary }), {
      ...scope,
      window: periods.whole,
    });
  };
  return {
    slope: statistic('slope'),
    intercept: statistic('intercept'),
    projection: statistic('projection'),
  };
}
