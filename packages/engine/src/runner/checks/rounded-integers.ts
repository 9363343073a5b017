import { aggregateNode, column, quote } from '@featureloom/core/internal';
import type { Lowering, UnionNode, Warning } from '@featureloom/core/internal';

/** A union widens integers to floats, in which large ids that are neighbours become one. */
export function* roundedIntegerWarnings({ inputs }: UnionNode): Lowering<Warning[]> {
  const warnings: Warning[] = [];
  for (const table of inputs) {
    if (table.kind !== 'derive') continue;
    for (const { name, value } of table.columns) {
      const from = value.kind === 'cast' && value.type === 'float' ? value.value : undefined;
      if (from?.kind !== 'column' || from.type !== 'integer' || from.name !== name) continue;
      const measures = (['min', 'max'] as const).map((agg) => ({
        name: agg,
        aggregation: { agg, of: column(name) },
      }));
      const [extremes = []] = yield aggregateNode(table.input, { measures });
      const large = extremes.find((own) => Math.abs(Number(own)) > Number.MAX_SAFE_INTEGER);
      if (large === undefined) continue;
      const message = `The union makes ${quote(name)} a float, which rounds integers such as ${large}. Give it the type integer in every table, with "types" or a cast.`;
      warnings.push({ code: 'INTEGERS_ROUNDED', message });
    }
  }
  return warnings;
}
