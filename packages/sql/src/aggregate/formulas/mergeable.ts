// Aggregates that follow from counts, sums and extremes, and so from those of cells.
import { MOST_ROUNDING, ROUNDING } from '@featureloom/core/internal';
import { when } from '../../clauses.js';
import type { Dialect, Sql } from '../../dialect.js';
import { asFloat, floatConstant } from '../../expression/literal.js';
import { collectRows, daysBetween, floatOf, ofCounted, timeOf } from './operands.js';
import type { SqlFormula, SqlFormulas, Operands, RowTotals, Totals } from './operands.js';

const AFTER_ALL_TIME = '9000000000000000000';

/** Core's `roundingOf`. */
export function roundingOf(value: Sql): Sql {
  return `least(${floatConstant(ROUNDING)} * abs(${value}), ${floatConstant(MOST_ROUNDING)})`;
}

const mean: SqlFormula<Totals> = (operands, { sum, count }) =>
  `(${sum(floatOf(operands))} / nullif(${count(operands.value)}, 0))`;

const weightedMean: SqlFormula<Totals> = (operands, { sum }) => {
  const weight = ofCounted(operands, asFloat(operands.other!));
  const weighs = `abs(${sum(weight)}) > ${roundingOf(sum(`abs(${weight})`))}`;
  return when(weighs, `${sum(`${floatOf(operands)} * ${weight}`)} / ${sum(weight)}`);
};

/** The row that is least or greatest by some fields, as a struct of those. */
function outermost(
  pick: 'min' | 'max',
  fieldsOf: (operands: Operands, dialect: Dialect) => Record<string, Sql>,
): SqlFormula<Totals> {
  return (operands, totals, { dialect }) =>
    totals[pick](ofCounted(operands, dialect.struct(fieldsOf(operands, dialect))));
}

function field(name: string, formula: SqlFormula<Totals>): SqlFormula<Totals> {
  return (...args) => `${formula(...args)}.${name}`;
}

const inOrder = ({ time, value }: Operands): Record<string, Sql> => ({ moment: time, item: value });

function ranked(rank: Sql, { time, value }: Operands): Record<string, Sql> {
  return { standing: rank, moment: `coalesce(${time}, ${AFTER_ALL_TIME})`, item: value };
}

/** A value that sorts the other way round. Text has none. */
function reversedRank({ aggregation, other }: Operands, { time }: Dialect): Sql {
  const { type } = aggregation.other!;
  if (type === 'boolean') return `(NOT ${other})`;
  if (type === 'float') return `(-${other})`;
  return `(-1 - ${type === 'date' ? time.daysOf(other!) : other})`;
}

export const argMinByText: SqlFormula<RowTotals> = (operands, totals, { dialect }) => {
  const rows = collectRows(operands, totals, dialect, ranked(operands.other!, operands));
  const isLeast = `_event.standing = ${totals.min(ofCounted(operands, operands.other!))}`;
  return `${dialect.list.max(dialect.list.map(rows, '_event', when(isLeast, '_event')))}.item`;
};

const latestLeast = outermost('min', ({ value, time }) => ({ item: value, age: `(-${time})` }));

export const MERGEABLE: SqlFormulas<Totals> = {
  count: ({ value }, { count }) => count(value),
  sum: ({ aggregation, value }, { sum, sumIntegers }) =>
    aggregation.type === 'integer' ? sumIntegers(value) : sum(value),
  mean,
  weightedMean,
  share: mean,
  all: ({ value }, { min }) => min(value),
  any: ({ value }, { max }) => max(value),
  min: ({ value }, { min }) => min(value),
  max: ({ value }, { max }) => max(value),
  first: field('item', outermost('min', inOrder)),
  last: field('item', outermost('max', inOrder)),
  argMin: field(
    'item',
    outermost('max', (operands, dialect) => ranked(reversedRank(operands, dialect), operands)),
  ),
  argMax: field(
    'item',
    outermost('max', (operands) => ranked(operands.other!, operands)),
  ),
  // These four give a time, which `complete` turns into an age.
  daysSinceFirst: (operands, { min }) => min(timeOf(operands)),
  daysSinceLast: (operands, { max }) => max(timeOf(operands)),
  daysSinceMin: (...args) => `(-${latestLeast(...args)}.age)`,
  daysSinceMax: field(
    'moment',
    outermost('max', ({ value, time }) => ({ item: value, moment: time })),
  ),
  meanDaysBetween: (operands, { min, max, count }, { dialect }) => {
    const span = daysBetween(min(timeOf(operands)), max(timeOf(operands)), dialect);
    return `(${span} / nullif(${count(operands.value)} - 1, 0))`;
  },
};
