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
} from '@featureloom/core/internal';
import type { ExpressionNode, Field, PlanNode } from '@featureloom/core/internal';
import { rowsOf } from '@featureloom/engine/internal';
import { z } from 'zod';
import { scanTable } from '../../plan/scan-table.js';
import type { RunSetting } from '../../run/run-setting.js';
import type { SpecRun } from '../../run/spec-run.js';
import type { ValidStep } from '../../spec/validate-spec.js';
import type { FittedState } from '../../state/fitted-state.js';
import type { PartitionChoice } from './notices.js';

const STEP = 'input partitions';
const FIX = 'Check --input-partition-column-values.';

/**
 * Filters a table before its own steps. The filter is no part of the spec, so that state which was
 * fitted on some partitions scores any others.
 */
export function withFilter(
  setting: RunSetting,
  table: string,
  choice: PartitionChoice,
): RunSetting {
  const { spec, state } = setting;
  const filter: ValidStep = {
    name: 'filter',
    options: {},
    context: { place: 'the input partitions', path: [STEP] },
    step: { schema: z.unknown(), apply: (input) => chosenRows(input, choice) },
  };
  const { options, steps } = spec.tables.get(table)!;
  const tables = new Map(spec.tables).set(table, { options, steps: [filter, ...steps] });
  return {
    ...setting,
    spec: { ...spec, tables },
    state: state && { ...state, steps: [{ step: STEP }, ...state.steps] },
  };
}

export function withoutFilter(state: FittedState, specHash: string): FittedState {
  return { ...state, specHash, steps: state.steps.filter(({ step }) => step !== STEP) };
}

/** A value without rows is most often misspelt, and an empty result would replace a good one. */
export async function checkPartitions(
  run: SpecRun,
  table: string,
  choice: PartitionChoice,
): Promise<void> {
  const scan = scanTable(table, run.tables.schemas.get(table)!, run.setting.state);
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
  if (absent.length > 0) run.setting.onWarning({ code: 'EMPTY_PARTITION', message: `${problem}.` });
}

function chosenRows(input: PlanNode, { column, values }: PartitionChoice): PlanNode {
  return filterNode(input, isAmong(findField(input.schema, column), values));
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
