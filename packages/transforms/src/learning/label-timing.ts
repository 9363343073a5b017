// What a plan tells of when a label is known.
import {
  averageSeconds,
  columnOrigin,
  columnsBehind,
  earlierColumn,
} from '@featureloom/core/internal';
import { holdsLabels, perColumn } from '@featureloom/core/internal';
import type { AggregateNode, ColumnReference, Duration, Measure } from '@featureloom/core/internal';

interface MadeLabel {
  readonly node: AggregateNode;
  readonly measure: Measure;
}

/** The aggregates of the future that a column is made from. */
const labelsBehind: (column: ColumnReference) => MadeLabel[] = /* @__PURE__ */ perColumn(
  (column) => {
    const { node } = column;
    if (!holdsLabels(node)) return [];
    const { isLabel, index } = columnOrigin(column);
    if (isLabel && node.kind === 'aggregate') return [{ node, measure: node.measures[index!] }];
    const earlier = earlierColumn(column);
    return [...new Set((earlier ? [earlier] : columnsBehind(column)).flatMap(labelsBehind))];
  },
);

/** The longest horizon behind a column, if it is a label that a plan has made. */
export function horizonOf(column: ColumnReference): Duration | undefined {
  const horizons = labelsBehind(column).flatMap(({ measure: { window } }) =>
    window.end.kind === 'offset' ? window.end.by : [],
  );
  return horizons.sort((one, other) => averageSeconds(one) - averageSeconds(other)).at(-1);
}

export function hasManyCutoffs(column: ColumnReference): boolean {
  return labelsBehind(column).some(
    ({ node: { cutoff } }) => cutoff.kind !== 'snapshots' || cutoff.days.length > 1,
  );
}
