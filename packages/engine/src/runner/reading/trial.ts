import { FeatureloomError } from '@featureloom/core/internal';
import type {
  ErrorCode,
  Lowering,
  LoweringContext,
  PlanNode,
  Rows,
  Schema,
  StepPosition,
  TableRequest,
  Warning,
} from '@featureloom/core/internal';
import { MemoryEngine } from '../../memory-engine.js';
import { rowsOfRelation } from '../../tables/rows.js';
import type { TableInput } from '../../tables/to-relation.js';
import { emptyTable } from '../../tables/to-table.js';
import { answerAll, wait, type Routine } from '../routine.js';
import type { RunTable } from '../run-table.js';
import type { RunTables } from '../run-tables.js';

/** How an entrance lowers its definition. It may give more beside the plan's root. */
export type Lower<Lowered extends { readonly root: PlanNode } = { readonly root: PlanNode }> = (
  context: LoweringContext,
) => Lowering<Lowered>;

/** How far a lowering gets on tables without rows. */
export interface Trial {
  /** The queries, and the plan or else what the steps that were not reached may read. */
  readonly plans: readonly PlanNode[];
  readonly isComplete: boolean;
  /** Only those that follow from the plan also hold for real rows. */
  readonly warnings: readonly Warning[];
  /** A wrong type that stopped it, which another reading of the files may cure. */
  readonly mismatch?: FeatureloomError;
}

/** Makes a trial in which each table has the columns that `schemaFor` gives it. */
export type TryLowering = (schemaFor: (table: RunTable) => Schema) => Routine<Trial>;

/** Faults that nothing learned from rows can cure. */
const CERTAIN_FAULTS: readonly ErrorCode[] = [
  'INVALID_EXPRESSION',
  'INVALID_DURATION',
  'INVALID_DATE',
  'UNKNOWN_FUNCTION',
  'CYCLE',
];

/** Lowers without reading a row, and throws the faults that real rows would show as well. */
export function* trial(
  lower: Lower,
  tables: RunTables,
  timeZone: string,
  schemaFor: (table: RunTable) => Schema,
): Routine<Trial> {
  const [nodes, empty] = [new Map<RunTable, PlanNode>(), new Map<string, TableInput>()];
  const engine = new MemoryEngine(empty);
  const [plans, warnings, learners] = [[] as PlanNode[], [] as Warning[], new Set<object>()];
  let current: StepPosition | undefined;
  const rowsFor = (root: PlanNode): Routine<Rows> => {
    plans.push(root);
    if (current?.isLearning) learners.add(current.step);
    // Tables without rows draw warnings that say nothing about the real ones.
    return wait(
      rowsOfRelation(engine.computeNow({ timeZone, root }, { onWarning: () => undefined })),
    );
  };
  function* nodeFor(request: TableRequest): Routine<PlanNode> {
    const table = yield* tables.open(request);
    if (!nodes.has(table)) {
      const schema = schemaFor(table);
      nodes.set(table, table.node(schema));
      empty.set(table.name, emptyTable(schema));
    }
    return nodes.get(table)!;
  }
  try {
    const lowering = lower({
      timeZone,
      warn: (warning) => warnings.push(warning),
      enter: (position) => (current = position),
    });
    const { root } = yield* answerAll(lowering, rowsFor, nodeFor);
    return { plans: [...plans, root], isComplete: true, warnings };
  } catch (error) {
    const code = error instanceof FeatureloomError ? error.code : undefined;
    const isFirstLearner = learners.size === 1 && learners.has(current!.step);
    const isCertain =
      (learners.size === 0 && code !== 'TYPE_MISMATCH') ||
      (isFirstLearner && code === 'UNKNOWN_COLUMN') ||
      CERTAIN_FAULTS.includes(code!);
    if (isCertain) throw error;
    plans.push(...(current?.pending ?? nodes.values()));
    const mismatch = code === 'TYPE_MISMATCH' ? (error as FeatureloomError) : undefined;
    return { plans, isComplete: false, warnings, mismatch };
  }
}
