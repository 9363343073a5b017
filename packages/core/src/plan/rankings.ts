export const RANKINGS = ['rowNumber', 'rank', 'denseRank', 'percentRank', 'cumeDist'] as const;
