export const RANKINGS = ['rowNumber', 'rank', 'denseRank', 'percentRank', 'cumeDist'] as const;

export const OFFSETS = ['lag', 'lead', 'diff'] as const;

/** A window's operations besides the aggregates. */
export const POSITIONAL_OPS: readonly string[] = [...OFFSETS, ...RANKINGS];
