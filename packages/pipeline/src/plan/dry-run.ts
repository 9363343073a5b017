import { FeatureloomError, lowerAsync, namesOf } from '@featureloom/core/internal';
import type { ErrorCode, PlanNode, Rows, Schema, Warning } from '@featureloom/core/internal';
import {
  MemoryEngine,
  buildColumn,
  relationOf,
  rowsOf,
  toTable,
} from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import type { Schemas } from '../run/backend.js';
import { tablesInOrder, tablesNamedBy } from '../spec/table-order.js';
import type { ValidSpec } from '../spec/validate-spec.js';
import { SpecLowering } from './lower-spec.js';
import type { LoweringSettings } from './lower-spec.js';
import { scanTable } from './scan-table.js';

/** A spec, and what it needs besides tables to be lowered. */
export interface SpecTask extends Pick<LoweringSettings, 'state' | 'readText'> {
  readonly spec: ValidSpec;
}

/** How far a spec gets on tables without rows. */
export interface DryRun {
  /** The queries, and the plan as far as it was built. */
  readonly plans: readonly PlanNode[];
  /** Tables of which the steps that were not reached may use any column. */
  readonly undecided: readonly string[];
  readonly isComplete: boolean;
  /** What the steps warn of. Only what follows from the plan also holds for real rows. */
  readonly warnings: readonly Warning[];
  /** A wrong type that stopped it, which another reading of the files may cure. */
  readonly mismatch?: FeatureloomError;
}

/** Faults that nothing learned from rows can cure. */
const CERTAIN_FAULTS: readonly ErrorCode[] = [
  'INVALID_EXPRESSION',
  'INVALID_DURATION',
  'INVALID_DATE',
  'UNKNOWN_FUNCTION',
  'CYCLE',
];

/** Lowers a spec without reading a row, and throws the faults that real rows would show as well. */
export async function dryRun(task: SpecTask, schemas: Schemas): Promise<DryRun> {
  const { spec, state, readText } = task;
  const scan = (table: string): PlanNode => scanTable(table, schemas.get(table)!, state);
  const warnings: Warning[] = [];
  const warn = (warning: Warning): void => void warnings.push(warning);
  const lowering = new SpecLowering(spec, { scan, state, readText, warn });
  const engine = new MemoryEngine(
    new Map([...schemas].map(([name, of]) => [name, emptyTable(of)])),
  );
  const plans: PlanNode[] = [];
  const learners = new Set<unknown>();
  const answer = async (root: PlanNode): Promise<Rows> => {
    plans.push(root);
    if (lowering.current?.isLearning) learners.add(lowering.current.step);
    return rowsOf(await engine.run({ timeZone: spec.timeZone, root }, { onWarning: ignore }));
  };
  try {
    plans.push(await lowerAsync(lowering.lower(), answer));
    return { plans, undecided: [], isComplete: true, warnings };
  } catch (error) {
    const code = error instanceof FeatureloomError ? error.code : undefined;
    const { current } = lowering;
    const isFirstLearner = learners.size === 1 && learners.has(current?.step);
    const isCertain =
      (learners.size === 0 && code !== 'TYPE_MISMATCH') ||
      (isFirstLearner && code === 'UNKNOWN_COLUMN') ||
      CERTAIN_FAULTS.includes(code!);
    if (isCertain || !current) throw error;
    const position = spec.steps.indexOf(current.step);
    const remaining = position < 0 ? undefined : tablesNamedBy(spec.steps.slice(position));
    return {
      plans: [...plans, current.input],
      undecided: tablesInOrder(spec, remaining),
      isComplete: false,
      warnings,
      ...(code === 'TYPE_MISMATCH' && { mismatch: error as FeatureloomError }),
    };
  }
}

function ignore(): void {
  // Tables without rows draw warnings that say nothing about the real ones.
}

export function emptyTable(schema: Schema): ColumnTable {
  const columns = schema.map(({ type }) => buildColumn(type, 0, () => null));
  return toTable(relationOf(namesOf(schema), columns, 0));
}
