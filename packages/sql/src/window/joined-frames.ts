// Frames that are computed apart from the rows, and joined back to them.
import type { Duration } from '@featureloom/core/internal';
import { fromRows } from '../aggregate/formulas/formulas.js';
import { joinNearby } from '../aggregate/nearby-join.js';
import { addTallies, rowTotals, type Tallied } from '../aggregate/tally.js';
import { alias, isPresent } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { greatestLength } from '../expression/calendar.js';
import { ExpressionScope } from '../expression/scope.js';
import { NamedValues } from '../statement.js';
import { frameStart } from './frames.js';
import type { FrameTally, WindowRows } from './rows.js';

/** One row for each group. `OVER ()` would copy a group's lists of values to each of its rows. */
export function tallyGroups(
  { statement, name, keys }: WindowRows,
  tallies: readonly FrameTally[],
): Tallied {
  return addTallies(statement, {
    tallies,
    write: (tally, over, scope) => fromRows(tally, rowTotals([], over, statement.dialect), scope),
    compute: (statistics) =>
      statement.add('groups', { columns: [...keys, ...statistics], from: name, groupBy: keys }),
    kept: keys,
  });
}

/** One row for each group and `_own_position`, over durations that the database cannot slide. */
export function tallyDurations(rows: WindowRows, tallies: readonly FrameTally[]): Tallied {
  const { statement, keys } = rows;
  const scope = new ExpressionScope(statement);
  const starts = new NamedValues(statement, 'start');
  const frameOf = (tally: FrameTally): { size: Duration; shift: number } =>
    tally.frame as Extract<FrameTally['frame'], { kind: 'duration' }>;
  const conditionsOf = (tally: FrameTally): Sql[] => {
    const { size, shift } = frameOf(tally);
    const after = `_clock > ${starts.name(frameStart(size, rows, scope))}`;
    return shift === 0 ? [after] : [after, `_position <= _own_position - ${shift}`];
  };
  return addTallies(statement, {
    tallies,
    write: (tally, over, inner) =>
      fromRows(tally, rowTotals(conditionsOf(tally), over, statement.dialect), inner),
    compute(statistics) {
      const queries = statement.add('queries', {
        columns: [
          ...keys,
          alias('_position', '_own_position'),
          alias('_clock', '_own_clock'),
          ...starts.columns,
        ],
        from: scope.over(rows.name),
        where: [isPresent('_clock')],
      });
      const back = Math.max(...tallies.map((tally) => greatestLength(frameOf(tally).size)));
      const { from, ownKeys } = joinNearby(statement, {
        queries: { name: queries, time: '_own_clock' },
        rows: { name: rows.name, time: '_clock' },
        ...{
          keys,
          back,
          ahead: 0,
          conditions: [`_clock BETWEEN _own_clock - ${BigInt(back)} AND _own_clock`],
        },
      });
      const groupBy = [...ownKeys, '_own_position'];
      return statement.add('frames', { columns: [...groupBy, ...statistics], from, groupBy });
    },
    kept: [...keys, '_own_position'],
  });
}
