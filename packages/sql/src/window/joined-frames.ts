// Frames that are computed apart from the rows, and joined back to them.
import {
  FeatureloomError,
  MICROS_PER_SECOND,
  averageSeconds,
  type Duration,
} from '@featureloom/core/internal';
import { fromRows } from '../aggregate/formulas/formulas.js';
import { joinNearby } from '../aggregate/nearby-join.js';
import { tallyRanges } from '../aggregate/running-totals.js';
import { addTallies, groupedBy, rowTotals, type Tallied } from '../aggregate/tally.js';
import { alias, isPresent } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { ExpressionScope } from '../expression/scope.js';
import { NamedValues, type Statement } from '../statement.js';
import { durationsOf, frameEdge, greatestReach, type SlidingFrame } from './frames.js';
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
  const frameOf = (tally: FrameTally): SlidingFrame => tally.frame as SlidingFrame;
  const conditionsOf = (tally: FrameTally): Sql[] => {
    const { size, shift } = frameOf(tally);
    if (typeof size === 'number') throw beyondJoins(statement);
    const { toEnd, toStart } = durationsOf(frameOf(tally));
    const edge = (back: Duration[]): Sql => starts.name(frameEdge(back, rows, scope));
    const after = toStart ? [`_clock > ${edge(toStart)}`] : [];
    if (typeof shift !== 'number') return [...after, `_clock <= ${edge(toEnd)}`];
    return shift === 0 ? after : [...after, `_position <= _own_position - ${shift}`];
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
      const back = Math.max(...tallies.map((tally) => greatestReach(frameOf(tally))));
      const isAfter = Number.isFinite(back) ? [`_clock >= _own_clock - ${BigInt(back)}`] : [];
      const { from, ownKeys } = joinNearby(statement, {
        queries: { name: queries, time: '_own_clock' },
        rows: { name: rows.name, time: '_clock' },
        ...{
          keys,
          back,
          ahead: 0,
          conditions: [...isAfter, '_clock <= _own_clock'],
        },
      });
      const groupBy = [...ownKeys, '_own_position'];
      return statement.add('frames', { columns: [...groupBy, ...statistics], from, groupBy });
    },
    kept: [...keys, '_own_position'],
  });
}

/** The same for each frame apart, from running totals. */
export function tallyCrowdedDurations(rows: WindowRows, all: readonly FrameTally[]): Tallied[] {
  const { statement, keys, name } = rows;
  return groupedBy(all, ({ frame }) => frame).map((tallies) => {
    const { toEnd, toStart } = durationsOf(tallies[0].frame as SlidingFrame);
    const scope = new ExpressionScope(statement);
    // A frame holds its end, and not its start.
    const [from, to] = [toStart!, toEnd].map((back) => `${frameEdge(back, rows, scope)} + 1`);
    const ranges = statement.add('asked', {
      columns: [
        ...keys,
        alias('_position', '_own_position'),
        alias(from, '_from'),
        alias(to, '_to'),
      ],
      from: scope.over(name),
    });
    const length = averageSeconds(toStart!.at(-1)!) * MICROS_PER_SECOND;
    const events = { name, time: '_clock' };
    return tallyRanges(statement, {
      keys,
      events,
      ranges,
      identity: '_own_position',
      length,
      tallies,
    });
  });
}

function beyondJoins({ dialect }: Statement): FeatureloomError {
  const problem = `SQL for ${dialect.name} cannot express a size in rows with a shift by time`;
  return new FeatureloomError('INVALID_OPTION', problem, {
    fix: 'Give both as durations, or run it on an engine, which streams that step through this process.',
  });
}
