import type { TimeZone, WarningHandler } from '@featureloom/core/internal';

/** What every step of a run shares. */
export interface Context {
  readonly zone: TimeZone;
  readonly warn: WarningHandler;
}
