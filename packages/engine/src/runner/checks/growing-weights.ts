import { anatomyOf, nodesOf, quote, type PlanNode, type Warning } from '@featureloom/core/internal';

/** A label and a group see events whose age is negative, which `decayedSum` doubles instead of halving. */
export function growingWeightWarnings(root: PlanNode): Warning[] {
  return [...nodesOf(root)].flatMap((node) =>
    [...anatomyOf(node).origins].flatMap(([name, { aggregation, isLabel }]) => {
      const seesLater = isLabel || (node.kind === 'window' && node.orderBy.length === 0);
      if (aggregation?.agg !== 'decayedSum' || !seesLater) return [];
      const message =
        `${quote(name)} is a decayedSum of events that may be later than the ${isLabel ? 'cutoff' : 'row'}. ` +
        'Their age is negative, so each doubles with each half-life. To discount them, sum a weighted expression.';
      return { code: 'GROWING_WEIGHTS', message };
    }),
  );
}
