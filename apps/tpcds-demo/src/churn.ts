import type { RunOptions } from '@featureloom/core';
import { filter } from '@featureloom/engine';
import type { FeatureSet } from '@featureloom/features';
import type { ColumnTable } from 'arquero';
import {
  addDays,
  format,
  lastDayOfMonth,
  parseISO,
  startOfMonth,
  subDays,
  subMonths,
} from 'date-fns';
import type { Channel } from './channel.js';

/** Labels are the only columns that see past the month's end. */
export const CHURN_LABELS = {
  later_lines: { agg: 'count', horizon: '6m', temporary: true },
  churned: { expr: 'later_lines = 0', description: 'Bought nothing in the next six months.' },
} as const;

export function churnFeatures(channel: Channel): FeatureSet[] {
  const [multipliable, base] = channel.sales().getAll();
  const [trends] = channel.trends().getAll();
  const windows = channel.getDateRangeMultiplier();
  return [base, multipliable.multiply(windows, channel.name), trends.withPrefix(channel.name)];
}

/** A row for each month end of the last twelve, and each customer who had bought in the year before it. */
export async function buildChurnSet(
  channel: Channel,
  options: RunOptions = {},
): Promise<ColumnTable> {
  const { core, groupers } = channel.sold;
  const rows = await channel.ff.appendFeatures(core, groupers.customer, churnFeatures(channel), {
    snapshots: lastMonthEnds(channel.config.get('time_helpers.snapshot_date'), 12),
    labels: CHURN_LABELS,
    ...options,
  });
  return filter(rows, `customer is not null and ${channel.name}_days_since_last_sale <= 365`);
}

/** The last `count` month ends that are not after the day. */
function lastMonthEnds(day: string, count: number): string[] {
  const latest = subDays(startOfMonth(addDays(parseISO(day), 1)), 1);
  const monthEnd = (back: number): Date => lastDayOfMonth(subMonths(latest, back));
  return Array.from({ length: count }, (_, back) => format(monthEnd(back), 'yyyy-MM-dd'));
}
