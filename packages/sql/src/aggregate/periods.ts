// One row for each key and period: events are grouped by their period's number, and then joined to
// the run of numbers that each key has.
import { MICROS_PER_DAY, PeriodScale, type Periods } from '@featureloom/core/internal';
import { alias, isPresent, joinText, sameColumns } from '../clauses.js';
import type { Sql } from '../dialect.js';
import { dateOfInstant, floorRemainder, plus, startOfDay } from '../expression/calendar.js';
import { toInstant, toWallTime, type Clock } from '../expression/calendar.js';
import { asInteger, wholeNumber } from '../expression/literal.js';
import { ExpressionScope } from '../expression/scope.js';
import type { SqlAnswers } from './answers.js';
import type { SqlEvents } from './events.js';
import { tallyFixedCutoffs } from './fixed-cutoffs.js';
import { pivot } from './pivot.js';

const MONTH_OF_EPOCH = 1970 * 12;

export function answerPeriods(events: SqlEvents, periods: Periods): SqlAnswers {
  const { statement, keys } = events;
  const scale = new PeriodScale(periods.every, statement.zone);
  const scope = new ExpressionScope(statement);
  const columns = ['*', alias(periodOf('_time', scale, scope), '_period')];
  const where = [isPresent('_time')];
  const name = statement.add('periods', { columns, from: scope.over(events.name), where });
  const grouped = { ...events, name, keys: [...keys, '_period'] };
  const pivoted = pivot(grouped, tallyFixedCutoffs(grouped, []).parts, grouped.keys);
  const leader = addGrid(events, pivoted.name, periods, scale);
  const on = [...sameColumns(leader, pivoted.name, keys), '_own_period = _period'];
  return { from: joinText(leader, 'LEFT', pivoted.name, on), leader, cutoff: '_end', pivoted };
}

/** Each key's periods, with their starts in `_day` and their ends in `_end`. */
function addGrid(
  { statement, keys }: SqlEvents,
  found: string,
  periods: Periods,
  scale: PeriodScale,
): string {
  const { list } = statement.dialect;
  const { first, last } = scale.span(periods);
  const firsts = statement.add('firsts', {
    columns: [
      ...keys,
      alias(first === undefined ? 'min(_period)' : asInteger(wholeNumber(first)), '_first'),
      alias('max(_period)', '_latest'),
    ],
    from: found,
    groupBy: keys,
  });
  const end = last === undefined ? `(SELECT max(_latest) FROM ${firsts})` : wholeNumber(last);
  const spans = statement.add('spans', {
    columns: ['*', alias(asInteger(end), '_last')],
    from: firsts,
  });
  const numbers = statement.add('numbers', {
    columns: [...keys, alias(list.unnest(list.range('_first', '_last')), '_own_period')],
    from: spans,
    where: [isPresent('_latest'), '_first <= _last'],
  });
  const scope = new ExpressionScope(statement);
  const start = (periods.every.unit === 'second' ? startOf : firstDayOf)(
    '_own_period',
    scale,
    scope,
  );
  const times = [alias(start, '_day'), alias(startOf('(_own_period + 1)', scale, scope), '_end')];
  return statement.add('rows', {
    columns: [...keys, '_own_period', ...times],
    from: scope.over(numbers),
  });
}

/** These three are core's `PeriodScale`. */
function periodOf(instant: Sql, { clock, length, origin }: PeriodScale, scope: Clock): Sql {
  const monthOf = (date: Sql): Sql => asInteger(`year(${date}) * 12 + month(${date}) - 1`);
  const time = scope.share(
    clock === 'month'
      ? monthOf(scope.share(dateOfInstant(instant, scope)))
      : plus(clock === 'wall' ? toWallTime(instant, scope) : instant, -origin),
  );
  return scope.dialect.quotient(`(${time} - ${floorRemainder(time, length)})`, `${length}`);
}

function firstDayOf(period: Sql, { clock, length, origin }: PeriodScale, { dialect }: Clock): Sql {
  if (clock === 'month')
    return dialect.time.addMonths(
      "DATE '1970-01-01'",
      `(${period} * ${length} - ${MONTH_OF_EPOCH})`,
    );
  return dialect.time.dateOf(
    plus(`(${period} * ${length / MICROS_PER_DAY})`, origin / MICROS_PER_DAY),
  );
}

function startOf(period: Sql, scale: PeriodScale, scope: Clock): Sql {
  if (scale.clock === 'month') return startOfDay(firstDayOf(period, scale, scope), scope);
  const time = plus(`(${period} * ${scale.length})`, scale.origin);
  return scale.clock === 'wall' ? toInstant(time, scope) : time;
}
