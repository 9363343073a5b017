// The row that ranks highest or lowest.
import { MICROS_PER_DAY } from '../time/calendar.js';
import { aggregate, finishing, type SharedState } from './descriptor.js';

interface Winner {
  rank: number;
  value: number;
  time: number;
}

/** Of rows that tie, the later wins. */
function winner(direction: 1 | -1, rankedBy: 'value' | 'other'): SharedState<Winner> {
  return {
    start: () => ({ rank: -Infinity, value: NaN, time: NaN }),
    add(state, value, time, other) {
      const rank = direction * (rankedBy === 'value' ? value : other);
      return rank >= state.rank ? { rank, value, time } : state;
    },
    merge: (earlier, later) => (later.rank >= earlier.rank ? later : earlier),
  };
}

const [least, greatest] = [winner(-1, 'value'), winner(1, 'value')];

const valueOf = ({ value }: Winner): number => value;
const ageOf = ({ time }: Winner, now: number): number => (now - time) / MICROS_PER_DAY;

const picking = { takes: 'comparable', result: 'same', picks: true } as const;

export const EXTREMES = {
  min: aggregate({
    ...picking,
    words: 'Least',
    meaning: 'The least value',
    plain: () => finishing(least, valueOf),
  }),
  max: aggregate({
    ...picking,
    words: 'Greatest',
    meaning: 'The greatest value',
    plain: () => finishing(greatest, valueOf),
  }),
  argMin: aggregate({
    ...picking,
    parameters: ['rankBy'],
    needs: 'anyOrder',
    words: 'Of the bottom event,',
    meaning: '`of` in the row with the least `rankBy`. Of tied rows, the last in order',
    plain: () => finishing(winner(-1, 'other'), valueOf),
  }),
  argMax: aggregate({
    ...picking,
    parameters: ['rankBy'],
    needs: 'anyOrder',
    words: 'Of the top event,',
    meaning: '`of` in the row with the greatest `rankBy`. Of tied rows, the last in order',
    plain: () => finishing(winner(1, 'other'), valueOf),
  }),
  daysSinceMin: aggregate({
    takes: 'comparable',
    result: 'float',
    needs: 'age',
    words: 'Days since the least',
    meaning: 'Days since the latest row that has the least value',
    plain: () => finishing(least, ageOf),
  }),
  daysSinceMax: aggregate({
    takes: 'comparable',
    result: 'float',
    needs: 'age',
    words: 'Days since the greatest',
    meaning: 'Days since the latest row that has the greatest value',
    plain: () => finishing(greatest, ageOf),
  }),
};
