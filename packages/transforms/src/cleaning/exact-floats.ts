import { FeatureloomError, column, quote } from '@featureloom/core/internal';
import type { Field, Lowering, PlanNode, Schema } from '@featureloom/core/internal';
import { summarize } from '../learning/statistics.js';

/**
 * The columns that can become floats with no loss. Integers beyond 2^53 are ids: they are left out,
 * or refused if the user named them.
 */
export function* withoutLargeIds(
  input: PlanNode,
  columns: Schema,
  areNamed: boolean,
): Lowering<Schema> {
  const integers = columns.filter(({ type }) => type === 'integer');
  const extremes = yield* summarize(
    input,
    integers.flatMap(({ name }) =>
      (['min', 'max'] as const).map((agg) => ({ agg, of: column(name) })),
    ),
  );
  const large = new Set<Field>();
  extremes.forEach((extreme, position) => {
    if (Number.isSafeInteger(Number(extreme))) return;
    const field = integers[Math.floor(position / 2)];
    large.add(field);
    if (!areNamed) return;
    const problem = `Column ${quote(field.name)} has the integer ${extreme}, which a float cannot hold`;
    throw new FeatureloomError('INVALID_DATA', problem, {
      path: ['columns'],
      fix: 'Leave ids out, or cast the column to text or to float first.',
    });
  });
  return columns.filter((field) => !large.has(field));
}
