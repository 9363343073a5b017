// Quantiles, and what follows from how often each value occurs.
import { when } from '../../clauses.js';
import { INFINITY, asFloat } from '../../expression/literal.js';
import type { Dialect, Sql } from '../../dialect.js';
import { floatOf, type SqlFormula, type SqlFormulas, type RowTotals } from './operands.js';

const percentile: SqlFormula<RowTotals> = (operands, { mask, over }, { dialect }) =>
  dialect.aggregates.percentile(
    mask(floatOf(operands)),
    operands.aggregation.constants?.p ?? 0.5,
    over,
  );

const mad: SqlFormula<RowTotals> = (operands, totals, scope) => {
  const { list, aggregates, quotient } = scope.dialect;
  const median = percentile(operands, totals, scope);
  const values = aggregates.collect(totals.mask(floatOf(operands)), totals.over);
  const distances = scope.name(list.sort(list.map(values, '_item', `abs(_item - ${median})`)));
  const middle = (extra: number): Sql =>
    list.at(distances, quotient(`(${totals.count(operands.value)} + ${extra})`, '2'));
  return when(`abs(${median}) < ${INFINITY}`, `${middle(1)} / 2 + ${middle(2)} / 2`);
};

const countDistinct: SqlFormula<RowTotals> = ({ value }, { mask, over }, { dialect }) =>
  dialect.aggregates.countDistinct(mask(value), over);

/** `compute` gets the dialect's `frequencies`, and the share of such an `_entry`. */
function ofFrequencies(
  compute: (entries: Sql, share: Sql, list: Dialect['list'], n: number) => Sql,
): SqlFormula<RowTotals> {
  return ({ value, aggregation }, { count, mask, over }, { dialect }) => {
    const entries = dialect.aggregates.frequencies(mask(value), over);
    const share = `(${asFloat('-_entry.rarity')} / ${count(value)})`;
    return when(
      `${count(value)} > 0`,
      compute(entries, share, dialect.list, aggregation.constants?.n ?? 0),
    );
  };
}

export const DISTRIBUTIONS: SqlFormulas<RowTotals> = {
  median: percentile,
  percentile,
  mad,
  countDistinct,
  approxCountDistinct: countDistinct,
  mode: ({ value }, { mask, over }, { dialect }) => dialect.aggregates.mode(mask(value), over),
  entropy: ({ value }, { count, mask, over }, { dialect }) =>
    when(`${count(value)} > 0`, dialect.aggregates.entropy(mask(value), over)),
  modeShare: ofFrequencies((entries, share, list) => list.max(list.map(entries, '_entry', share))),
  concentration: ofFrequencies((entries, share, list) =>
    list.sum(list.map(entries, '_entry', `${share} * ${share}`)),
  ),
  topValues: ofFrequencies((entries, _share, list, n) =>
    list.map(list.take(list.sort(entries), n), '_entry', '_entry.item'),
  ),
};
