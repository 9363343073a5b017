import {
  FeatureloomError,
  allOf,
  call,
  column,
  countNode,
  distinctNode,
  filterNode,
  namesOf,
  quote,
  resolveKeys,
  type Lowering,
  type PlanNode,
} from '@featureloom/core/internal';

/** The last row of each key. Rows without one would all count as one, so they are refused. */
export function* lastOfEachKey(rows: PlanNode, key: readonly string[]): Lowering<PlanNode> {
  const by = namesOf(resolveKeys(rows.schema, 'key', key));
  const hasKey = allOf(by.map((name) => call('not', call('is_null', column(name)))));
  const counts = yield countNode(filterNode(rows, call('not', hasKey)));
  const count = Number(counts.at(0)?.[0] ?? 0);
  if (count === 0) return { ...distinctNode(rows, { by, keep: 'last' }), isTableKey: true };
  const problem = `The key ${by.map(quote).join(', ')} is null in ${count} of the rows`;
  throw new FeatureloomError('INVALID_DATA', problem, {
    path: ['key'],
    fix: 'Name columns that every row has a value in.',
  });
}
