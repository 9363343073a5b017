import { quote } from '@featureloom/core/internal';

const MOST_NAMES = 3;

/** The first few names, for a message. */
export function listNames(names: readonly string[]): string {
  const rest = names.length > MOST_NAMES ? ` and ${names.length - MOST_NAMES} more` : '';
  return names.slice(0, MOST_NAMES).map(quote).join(', ') + rest;
}
