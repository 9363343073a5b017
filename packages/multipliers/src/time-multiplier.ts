import type { Multiplier } from '@featureloom/features';
import { multiplierOfWindows, parseWindows } from '@featureloom/features/internal';

/**
 * One copy of a feature for each window: a duration such as `30d` or `3m`, a range such as `3m..6m`,
 * or `all`, `mtd`, `qtd` or `ytd`. An event with a null time is in no window.
 *
 * @example
 * features.multiply(timeMultiplier(['1m', '3m..6m'])).names; // spend_1m, spend_3m_6m, …
 */
export function timeMultiplier(windows: readonly string[]): Multiplier {
  return multiplierOfWindows(parseWindows(windows));
}
