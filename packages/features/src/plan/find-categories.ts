import {
  LIMITS,
  cast,
  checkLimit,
  distinctValues,
  findKeyField,
  latestCutoff,
  literal,
  quote,
  resolveExpression,
  typedCall,
  type AggregateNode,
  type Lowering,
  type PlanNode,
  type TypedExpression,
  type Value,
} from '@featureloom/core/internal';
import type { CategorySearch } from '../model/scope.js';

/** What a search found: by value for `auto`, and by falling frequency for `top`. */
export interface FoundCategories extends CategorySearch {
  readonly values: readonly Value[];
}

/** Runs searches over the events that an aggregate can see at its latest cutoff. */
export function* findCategories(
  aggregate: AggregateNode,
  searches: readonly CategorySearch[],
): Lowering<FoundCategories[]> {
  if (searches.length === 0) return [];
  const events = yield* visibleEvents(aggregate);
  const found: FoundCategories[] = [];
  for (const search of searches) {
    const { name } = findKeyField(events.schema, search.column);
    const most = Math.min(search.top ?? Infinity, LIMITS.foundCategories.most + 1);
    const values = yield* distinctValues(events, name, {
      most,
      byFrequency: search.top !== undefined,
    });
    const fix = `List the values of ${quote(search.column)} to use, or keep the most frequent with { top: N }.`;
    checkLimit('foundCategories', values.length, fix);
    found.push({ ...search, values });
  }
  return found;
}

function* visibleEvents({ input, time, knownAt, cutoff }: AggregateNode): Lowering<PlanNode> {
  if (cutoff.kind === 'none' || cutoff.kind === 'periods') return input;
  const latest = yield* latestCutoff(cutoff);
  const limit = resolveExpression(cast(literal(latest), 'timestamp'), []);
  const comparison = cutoff.kind === 'table' && cutoff.inclusive ? 'less_or_equal' : 'less';
  const isBefore = (moment: TypedExpression): TypedExpression =>
    typedCall(comparison, [moment, limit]);
  const condition = knownAt
    ? typedCall('and', [isBefore(time!), isBefore(knownAt)])
    : isBefore(time!);
  return { kind: 'filter', input, condition, schema: input.schema };
}
