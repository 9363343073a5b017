import { instantOfMicros, type FunctionName } from '@featureloom/core/internal';
import { mapNumbers, strictly, type Handler } from './handler.js';

const START_OF_YEAR_1 = -62_135_596_800e6;
const START_OF_YEAR_10000 = 253_402_300_800e6;

function withinYears(instant: number): number {
  return instant >= START_OF_YEAR_1 && instant < START_OF_YEAR_10000 ? instant : NaN;
}

export const EPOCH_FUNCTIONS = {
  timestamp_micros: (args, call, context) =>
    args[0].kind === 'wide'
      ? strictly((micros: bigint) => withinYears(instantOfMicros(micros)))(args, call, context)
      : mapNumbers('timestamp', args, withinYears),
} satisfies Partial<Record<FunctionName, Handler>>;
