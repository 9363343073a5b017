import { FeatureloomError, nameOfAggregate, quote } from '@featureloom/core/internal';
import type { OwnAggregate, TypedAggregation } from '@featureloom/core/internal';
import { DISTRIBUTIONS } from './distributions.js';
import { MERGEABLE, argMinByText } from './mergeable.js';
import { MOMENTS } from './moments.js';
import type { SqlFormula, SqlFormulas, RowTotals, Totals } from './operands.js';
import { ownFormula } from './own-sql.js';
import { SEQUENCES } from './sequences.js';

const FROM_ROWS: SqlFormulas<RowTotals> = {
  ...MERGEABLE,
  ...MOMENTS,
  ...DISTRIBUTIONS,
  ...SEQUENCES,
};

function ranksByText({ agg, other }: TypedAggregation): boolean {
  return agg === 'argMin' && other!.type === 'string';
}

/** The formula that needs only the totals of cells, if there is one. */
export function mergingFormula(aggregation: TypedAggregation): SqlFormula<Totals> | undefined {
  const { agg } = aggregation;
  return typeof agg === 'string' && !ranksByText(aggregation) ? MERGEABLE[agg] : undefined;
}

/** Whether a database holds all of a window's values for it, and not a state of fixed size. */
export function gathersValues(aggregation: TypedAggregation): boolean {
  const moments: unknown[] = ['variance', 'stddev', 'covariance', 'correlation', 'slope'];
  return !mergingFormula(aggregation) && !moments.includes(aggregation.agg);
}

/** An aggregate without one is computed in this process. */
export function formulaOf(aggregation: TypedAggregation): SqlFormula<RowTotals> | undefined {
  const { agg } = aggregation;
  if (typeof agg === 'string') return ranksByText(aggregation) ? argMinByText : FROM_ROWS[agg];
  return (agg as OwnAggregate).sql && ownFormula(agg as OwnAggregate);
}

export const fromRows: SqlFormula<RowTotals> = (operands, totals, scope) => {
  const formula = formulaOf(operands.aggregation);
  if (formula) return formula(operands, totals, scope);
  const name = quote(nameOfAggregate(operands.aggregation.agg));
  throw new FeatureloomError('INVALID_OPTION', `SQL cannot express the aggregate ${name}`, {
    fix: 'Give it "sql", or run it on an engine, which streams that step through this process.',
  });
};
