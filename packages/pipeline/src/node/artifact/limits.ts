import { FeatureloomError } from '@featureloom/core/internal';

/** Sizes past which an artifact is refused. */
export interface ArtifactLimits {
  /** Of the archive itself. Defaults to 256 MB. */
  readonly maxBytes?: number;
  /** Of all entries together, expanded. Defaults to 512 MB. */
  readonly maxExpandedBytes?: number;
  /** Defaults to 1,000. */
  readonly maxEntries?: number;
}

export const DEFAULT_LIMITS: Required<ArtifactLimits> = {
  maxBytes: 256_000_000,
  maxExpandedBytes: 512_000_000,
  maxEntries: 1000,
};

const UNITS = { maxBytes: 'bytes', maxExpandedBytes: 'bytes when expanded', maxEntries: 'entries' };

export function checkLimit(
  limits: Required<ArtifactLimits>,
  limit: keyof ArtifactLimits,
  amount: number,
): void {
  if (amount <= limits[limit]) return;
  const most = `${limits[limit].toLocaleString('en-US')} ${UNITS[limit]}`;
  throw new FeatureloomError('LIMIT_EXCEEDED', `The artifact exceeds the limit of ${most}`, {
    fix: 'Leave large tables out of it, and give their paths when it is run.',
  });
}

export const REPACK_FIX = 'Copy it again, or make it again with "featureloom pack".';

export function damaged(reason: string, cause?: unknown): FeatureloomError {
  const details = { fix: REPACK_FIX, cause };
  return new FeatureloomError('INVALID_DATA', `The artifact is damaged: ${reason}`, details);
}
