import { parseDay } from '@featureloom/core/internal';
import { runSpec, type Spec, type SpecOptions } from '@featureloom/pipeline';
import { dayOf, type ColumnProfile, type EventDays, type TableProfile } from './profile-table.js';
import type { Proposal } from './propose.js';

/** The longest window of the forecast that is offered. */
const LEAST_DAYS = 28;
/** Rare events also fall on different days, so a series has to fill some of its days. */
const LEAST_SHARE_OF_DAYS = 0.2;

interface Findings extends Proposal {
  readonly profile: TableProfile;
  readonly days?: EventDays;
  /** True where the user has named the entity, which then is the key or nothing is. */
  readonly isChosen: boolean;
}

/** The fewest of the proposed columns that have one row a day. Undefined if none do. */
export async function findSeriesKeys(
  spec: Spec,
  { entity, ids, categories, time, measures, profile, days, isChosen }: Findings,
  options: SpecOptions,
): Promise<readonly ColumnProfile[] | undefined> {
  if (!time || !days || measures.length === 0) return undefined;
  const span = parseDay(days.last) - parseDay(days.first) + 1;
  if (span < LEAST_DAYS) return undefined;
  const areKeys = async (keys: readonly ColumnProfile[]): Promise<boolean> => {
    const mostRows = keys.reduce((product, { distinct }) => product * (distinct + 1), span);
    return profile.rowCount <= mostRows && isOneRowADay(spec, keys, time, options);
  };
  const isDense = (keys: readonly ColumnProfile[]): boolean =>
    profile.rowCount >=
    Math.max(1, ...keys.map(({ distinct }) => distinct)) * span * LEAST_SHARE_OF_DAYS;
  let keys = isChosen ? entity : [...entity, ...ids, ...categories];
  if (!isDense(entity) || !(await areKeys(keys))) return undefined;
  for (const spare of isChosen ? [] : keys.toReversed()) {
    const others = keys.filter((key) => key !== spare);
    if (await areKeys(others)) keys = others;
  }
  return isDense(keys) ? keys : undefined;
}

async function isOneRowADay(
  spec: Spec,
  keys: readonly ColumnProfile[],
  time: ColumnProfile,
  options: SpecOptions,
): Promise<boolean> {
  const steps = [
    { derive: { [time.name]: dayOf(time) } },
    {
      aggregate: {
        by: [...keys, time].map(({ name }) => name),
        features: { 'rows a day': { agg: 'count' } },
      },
    },
    { aggregate: { features: { most: { agg: 'max', of: '"rows a day"' } } } },
  ];
  return (await runSpec({ ...spec, steps }, options)).get('most', 0) === 1;
}
