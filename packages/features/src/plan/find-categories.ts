import {
  LIMITS,
  aggregateNode,
  call,
  cast,
  checkLimit,
  checkDay,
  column,
  deriveNode,
  filterNode,
  findKeyField,
  formatDay,
  literal,
  projectNode,
  quote,
  resolveExpression,
  typedCall,
  windowNode,
} from '@featureloom/core/internal';
import type {
  AggregateNode,
  Lowering,
  PlanNode,
  TypedExpression,
  Value,
} from '@featureloom/core/internal';
import { timeSpan } from '@featureloom/data/internal';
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
    const rows = yield rankedValues(events, search);
    const fix = `List the values of ${quote(search.column)} to use, or keep the most frequent with { top: N }.`;
    checkLimit('foundCategories', rows.length, fix);
    const ranked = rows.toSorted((left, right) => Number(left[1]) - Number(right[1]));
    found.push({ ...search, values: ranked.map(([value]) => value) });
  }
  return found;
}

function* visibleEvents({ input, time, knownAt, cutoff }: AggregateNode): Lowering<PlanNode> {
  if (cutoff.kind === 'none') return input;
  const latest =
    cutoff.kind === 'table'
      ? (yield* timeSpan(cutoff.table, cutoff.time)).latest
      : formatDay(checkDay(cutoff.days.at(-1)!) + 1);
  const limit = resolveExpression(cast(literal(latest), 'timestamp'), []);
  const comparison = cutoff.kind === 'table' && cutoff.inclusive ? 'less_or_equal' : 'less';
  const isBefore = (moment: TypedExpression): TypedExpression =>
    typedCall(comparison, [moment, limit]);
  const condition = knownAt
    ? typedCall('and', [isBefore(time!), isBefore(knownAt)])
    : isBefore(time!);
  return { kind: 'filter', input, condition, schema: input.schema };
}

/** Rows of value and rank. The engine cuts them short, so that a column of ids cannot flood us. */
function rankedValues(events: PlanNode, { column: name, top }: CategorySearch): PlanNode {
  const source = findKeyField(events.schema, name).name;
  const values = filterNode(
    projectNode(events, [{ source, name: 'value' }]),
    call('not', call('is_null', column('value'))),
  );
  const counted = aggregateNode(values, {
    by: ['value'],
    measures: [{ name: 'events', aggregation: { agg: 'count' } }],
  });
  const rarity = { name: 'rarity', value: call('negate', column('events')) };
  const ranked = windowNode(deriveNode(counted, [rarity]), {
    orderBy: top === undefined ? ['value'] : ['rarity', 'value'],
    columns: [{ name: 'rank', operation: { kind: 'ranking', ranking: 'rowNumber' } }],
  });
  const most = Math.min(top ?? Infinity, LIMITS.foundCategories.most + 1);
  const kept = filterNode(ranked, call('less_or_equal', column('rank'), literal(most)));
  return projectNode(
    kept,
    ['value', 'rank'].map((own) => ({ source: own, name: own })),
  );
}
