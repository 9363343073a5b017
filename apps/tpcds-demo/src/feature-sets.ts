import type { FeatureSet, Multiplier } from '@featureloom/features';
import { categoryMultiplier } from '@featureloom/multipliers';
import type { Channel, LevelName } from './channel.js';
import { CATEGORIES, WEEKDAYS } from './tpcds/values.js';

/** Every sales feature in every window, the main ones again by category, and the trends. */
export function salesFeatures(channel: Channel, level: LevelName): FeatureSet[] {
  const windows = channel.getDateRangeMultiplier();
  const [multipliable, base] = channel.sales().getAll();
  const main = channel.sales().netSalesPerQuant().totalPaid().largestPurchase().get();
  const [trends] = channel.trends().getAll();
  const [buyers] = channel.customers().getAll();
  return [
    base,
    multipliable.multiply(windows, channel.name),
    main.multiply(windows).multiply(categoriesAt(level), channel.name),
    trends.withPrefix(channel.name),
    // A customer's only buyer is that customer.
    ...(level === 'customer' ? [] : [buyers.multiply(windows, channel.name)]),
  ];
}

export function returnsFeatures(channel: Channel, level: LevelName): FeatureSet[] {
  const windows = channel.getDateRangeMultiplier();
  const [multipliable] = channel.returns().getAll();
  const main = channel.returns().returnedAmount().get();
  return [
    multipliable.multiply(windows, channel.name),
    main.multiply(windows).multiply(categoriesAt(level), channel.name),
  ];
}

/** An item is in one category, so its features are split by weekday instead. */
function categoriesAt(level: LevelName): Multiplier {
  return level === 'item'
    ? categoryMultiplier({ d_day_name: WEEKDAYS }, { total: false })
    : categoryMultiplier({ i_category: CATEGORIES }, { total: false });
}
