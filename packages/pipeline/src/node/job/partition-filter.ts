import {
  FeatureloomError,
  SCALAR_TYPES,
  aggregateNode,
  call,
  cast,
  column as columnNamed,
  filterNode,
  findField,
  literal,
  quote,
  within,
} from '@featureloom/core/internal';
import type { ExpressionNode, Field, PlanNode } from '@featureloom/core/internal';
import { rowsOf } from '@featureloom/engine/internal';
import type { SpecRun } from '@featureloom/spec/internal';
import type { PartitionChoice } from './notices.js';

const FIX = 'Check --input-partition-column-values.';

/** A value without rows is most often misspelt, and an empty result would replace a good one. */
export async function checkPartitions(
  run: SpecRun,
  table: string,
  choice: PartitionChoice,
): Promise<void> {
  const scan = run.runner.tables.get(table).rowsOpened();
  const field = findField(scan.schema, choice.column);
  const measures = choice.values.map((value, index) => ({
    name: `rows ${index}`,
    aggregation: { agg: 'count' as const, where: isAmong(field, [value]) },
  }));
  const counted = aggregateNode(chosenRows(scan, choice), { measures });
  const [counts] = rowsOf(await run.query(counted, 'Checking the partitions'));
  const absent = choice.values.filter((_, index) => Number(counts[index]) === 0);
  const problem = `The input has no rows where ${quote(field.name)} is ${absent.map(quote).join(' or ')}`;
  if (absent.length === choice.values.length) {
    throw new FeatureloomError('INVALID_DATA', problem, { fix: FIX });
  }
  if (absent.length > 0) run.setting.log.warn({ code: 'EMPTY_PARTITION', message: `${problem}.` });
}

export function chosenRows(input: PlanNode, { column, values }: PartitionChoice): PlanNode {
  const isChosen = (): ExpressionNode => isAmong(findField(input.schema, column), values);
  return within({ place: 'the input partitions' }, () => filterNode(input, isChosen()));
}

/** The values come as text, and take the column's type. */
function isAmong({ name, type }: Field, values: readonly string[]): ExpressionNode {
  const scalar = SCALAR_TYPES.find((known) => known === type);
  // A cast would cut 11.5 down to 11.
  const wrong = values.find((value) => type === 'integer' && !/^[-+]?\d+$/.test(value));
  if (wrong !== undefined) {
    const problem = `${quote(name)} holds whole numbers, and ${quote(wrong)} is none`;
    throw new FeatureloomError('TYPE_MISMATCH', problem, { fix: FIX });
  }
  const constants = values.map((value) => cast(literal(value), scalar ?? 'string'));
  return call('in', scalar ? columnNamed(name) : cast(columnNamed(name), 'string'), ...constants);
}
