import { dayFromParts } from '@featureloom/core/internal';
import { NumberColumn, type Column } from '../columns/column.js';

/** Numbers that are all days such as 20240131, as dates. As numbers, each month would end in a gap. */
export function readCompactDays(time: Column): Column {
  if (time.kind !== 'number' || (time.type !== 'integer' && time.type !== 'float')) return time;
  const days = new Float64Array(time.length);
  for (let row = 0; row < days.length; row++) {
    const value = time.values[row];
    days[row] = dayOf(value);
    if (Number.isNaN(days[row]) && !Number.isNaN(value)) return time;
  }
  return new NumberColumn('date', days);
}

function dayOf(digits: number): number {
  if (!Number.isInteger(digits) || digits < 1e7 || digits >= 1e8) return NaN;
  return dayFromParts(Math.floor(digits / 1e4), Math.floor(digits / 100) % 100, digits % 100);
}
