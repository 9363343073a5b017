import type { TimeZone, WarningHandler } from '@featureloom/core/internal';

/** What every step of a run shares. */
export interface KernelContext {
  readonly zone: TimeZone;
  readonly warn: WarningHandler;
}
