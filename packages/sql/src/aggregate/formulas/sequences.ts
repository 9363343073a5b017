// Aggregates of rows in order, from the list of those rows.
import { MICROS_PER_DAY, type TypedAggregation } from '@featureloom/core/internal';
import { when } from '../../clauses.js';
import type { Dialect, Sql } from '../../dialect.js';
import { asFloat, asInteger, floatConstant } from '../../expression/literal.js';
import type { ExpressionScope } from '../../expression/scope.js';
import { collectRows, daysBetween, floatOf, timeOf } from './operands.js';
import type { SqlFormula, SqlFormulas, RowTotals } from './operands.js';

interface Listed {
  /** The name of a list, which is never empty where its result is used. */
  readonly items: Sql;
  readonly count: Sql;
  readonly n: number;
}

/** Of the values by (time, value). */
function ofValues(compute: (listed: Listed, dialect: Dialect) => Sql): SqlFormula<RowTotals> {
  return (operands, totals, { dialect, name }) => {
    const rows = collectRows(operands, totals, dialect, {
      moment: operands.time,
      item: operands.value,
    });
    const items = name(dialect.list.map(dialect.list.sort(rows), '_event', '_event.item'));
    const count = totals.count(operands.value);
    return when(
      `${count} > 0`,
      compute({ items, count, n: operands.aggregation.constants?.n ?? 0 }, dialect),
    );
  };
}

function countSteps(items: Sql, { list }: Dialect, test: (earlier: Sql, later: Sql) => Sql): Sql {
  return asInteger(list.sum(list.steps(items, (...pair) => when(test(...pair), '1e0', '0e0'))));
}

const meanAbsChange = ofValues(({ items, count }, { list }) => {
  const sizes = list.steps(items, (earlier, later) =>
    when(`${earlier} = ${later}`, '0e0', `abs(${asFloat(later)} - ${asFloat(earlier)})`),
  );
  return `${list.sum(sizes)} / nullif(${count} - 1, 0)`;
});

const peaks = ofValues(({ items }, dialect) => {
  const directions = dialect.list.steps(items, (earlier, later) =>
    when(`${later} > ${earlier}`, '1', when(`${later} < ${earlier}`, '-1', '0')),
  );
  return countSteps(directions, dialect, (rise, fall) => `${rise} > 0 AND ${fall} < 0`);
});

/** The flags are spelt out as text, which is then cut at each false one. */
function streak(pick: (lengths: Sql, dialect: Dialect) => Sql): SqlFormula<RowTotals> {
  return ofValues(({ items }, dialect) => {
    const { list } = dialect;
    const runs = list.cut(list.map(items, '_flag', when('_flag', "'x'", "','")));
    return asInteger(pick(list.map(runs, '_run', 'length(_run)'), dialect));
  });
}

/** Of the days from each event to the next. */
function ofGaps(
  compute: (gaps: Sql, count: Sql, scope: ExpressionScope) => Sql,
): SqlFormula<RowTotals> {
  return (operands, { count, mask, over }, scope) => {
    const { list, aggregates } = scope.dialect;
    const times = scope.name(list.sort(aggregates.collect(mask(timeOf(operands)), over)));
    const gaps = scope.name(list.steps(times, (...pair) => daysBetween(...pair, scope.dialect)));
    return compute(gaps, `(${count(operands.value)} - 1)`, scope);
  };
}

const stddevDaysBetween = ofGaps((gaps, count, { name, dialect: { list } }) => {
  // From the least gap, equal gaps are exactly 0.
  const shifted = `_gap - ${name(list.min(gaps))}`;
  const mean = name(`${list.sum(list.map(gaps, '_gap', shifted))} / nullif(${count}, 0)`);
  const squares = list.sum(list.map(gaps, '_gap', `power(${shifted} - ${mean}, 2)`));
  return when(`${count} > 1`, `sqrt(${squares} / (${count} - 1))`);
});

/** What is left of a value after some microseconds. */
export function fading(age: Sql, { constants }: TypedAggregation): Sql {
  return `power(0.5e0, (${age}) / ${floatConstant(constants!.halfLife! * MICROS_PER_DAY)})`;
}

/** Ages count from the latest event, which changes no ratio, and keeps old keys from underflowing. */
function decayed(
  compute: (sum: Sql, weights: Sql, latest: Sql, dialect: Dialect) => Sql,
): SqlFormula<RowTotals> {
  return (operands, totals, { dialect }) => {
    const rows = collectRows(operands, totals, dialect, {
      moment: operands.time,
      amount: floatOf(operands),
    });
    const latest = totals.max(timeOf(operands));
    const weight = fading(`${latest} - _event.moment`, operands.aggregation);
    const total = (body: Sql): Sql => dialect.list.sum(dialect.list.map(rows, '_event', body));
    return compute(total(`_event.amount * ${weight}`), total(weight), latest, dialect);
  };
}

export const SEQUENCES: SqlFormulas<RowTotals> = {
  nthLast: ofValues(({ items, n }, { list }) => list.at(items, `(${-n})`)),
  lastValues: ofValues(({ items, n }, { list }) => list.take(list.reverse(items), n)),
  changes: ofValues(({ items }, dialect) =>
    countSteps(items, dialect, (earlier, later) => `${earlier} <> ${later}`),
  ),
  meanAbsChange,
  peaks,
  longestStreak: streak((lengths, { list }) => list.max(lengths)),
  currentStreak: streak((lengths, { list }) => list.at(lengths, '(-1)')),
  minDaysBetween: ofGaps((gaps, _count, { dialect }) => dialect.list.min(gaps)),
  maxDaysBetween: ofGaps((gaps, _count, { dialect }) => dialect.list.max(gaps)),
  stddevDaysBetween,
  ewma: decayed((sum, weights) => `(${sum} / nullif(${weights}, 0))`),
  // `complete` takes this on to the cutoff.
  decayedSum: decayed((sum, _weights, latest, { struct }) =>
    when(`${latest} IS NOT NULL`, struct({ moment: latest, amount: sum })),
  ),
};
