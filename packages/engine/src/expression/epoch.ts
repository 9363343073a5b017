import type { FunctionName } from '@featureloom/core/internal';
import { numerically, type Handler } from './handler.js';

const START_OF_YEAR_1 = -62_135_596_800e6;
const START_OF_YEAR_10000 = 253_402_300_800e6;

export const EPOCH_FUNCTIONS = {
  timestamp_micros: numerically(
    () => (micros) => (micros >= START_OF_YEAR_1 && micros < START_OF_YEAR_10000 ? micros : NaN),
  ),
} satisfies Partial<Record<FunctionName, Handler>>;
