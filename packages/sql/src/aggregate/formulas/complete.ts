import { descriptorOf, quote, within, type TypedAggregation } from '@featureloom/core/internal';
import { valueOfCell } from '@featureloom/engine/internal';
import { isPresent, when } from '../../clauses.js';
import type { Dialect, Sql } from '../../dialect.js';
import { asInteger, constant, withoutNaN } from '../../expression/literal.js';
import { raise } from '../../faults.js';
import type { Statement } from '../../statement.js';
import { daysBetween } from './operands.js';
import { fading } from './sequences.js';

export interface Outcome {
  /** The column's name, for errors. */
  readonly name: string;
  readonly aggregation: TypedAggregation;
  /** What a formula gave, or null where it met no rows. */
  readonly value: Sql;
  /** The time from which ages count. */
  readonly now: Sql;
}

/** The value of an output column. */
export function complete(outcome: Outcome, statement: Statement): Sql {
  const { agg, type } = outcome.aggregation;
  if (agg === 'sum' && type === 'integer') return checkedSum(outcome, statement.dialect);
  const result = resultOf(outcome, statement);
  return type === 'float' && !descriptorOf(agg).picks ? withoutNaN(result) : result;
}

function resultOf(outcome: Outcome, statement: Statement): Sql {
  const { aggregation, value, now } = outcome;
  const { agg } = aggregation;
  if (typeof agg !== 'string')
    return when(isPresent(value), `${value}.item`, overNothing(outcome, statement));
  if (agg === 'decayedSum') {
    return when(
      isPresent(value),
      `${value}.amount * ${fading(`${now} - ${value}.moment`, aggregation)}`,
      '0e0',
    );
  }
  const { needs, isZeroOverNothing } = descriptorOf(agg);
  if (needs === 'age') return daysBetween(value, now, statement.dialect);
  return isZeroOverNothing ? `coalesce(${value}, 0)` : value;
}

/** What a user's aggregate gives for no rows. */
function overNothing({ name, aggregation: { agg, type } }: Outcome, statement: Statement): Sql {
  const cell = within({ place: `feature ${quote(name)}` }, () => {
    const form = descriptorOf(agg).plain({ p: NaN, n: NaN, halfLife: NaN });
    return 'fromValues' in form ? NaN : (form.overNothing!() as number | bigint | string);
  });
  return constant(type, cell === cell ? valueOfCell(cell, type) : null, statement);
}

function checkedSum({ name, value }: Outcome, dialect: Dialect): Sql {
  const problem = `A sum of integers does not fit in 64 bits in feature ${quote(name)}`;
  const fault = raise(dialect, 'INVALID_DATA', [problem], 'Sum cast(… as float) instead.');
  return when(
    `${value} NOT BETWEEN ${-(2n ** 63n)} AND ${2n ** 63n - 1n}`,
    fault,
    asInteger(`coalesce(${value}, 0)`),
  );
}
