import type { RunOptions } from '@featureloom/core/internal';

/** The options of a query that reports its progress. */
export function watching(
  task: string,
  { signal, onProgress }: RunOptions,
): { signal?: AbortSignal; onFraction?: (fraction: number) => void } {
  onProgress?.({ task });
  // DuckDB says 0 all along for a query whose progress it cannot tell.
  const onFraction = (fraction: number): void =>
    onProgress?.(fraction ? { task, fraction } : { task });
  return { signal, onFraction: onProgress && onFraction };
}
