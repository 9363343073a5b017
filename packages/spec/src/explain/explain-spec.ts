import type { ColumnType } from '@featureloom/core/internal';
import type { SpecRun } from '../run/spec-run.js';
import { explainColumns, type ColumnExplanation } from './explain-columns.js';
import { explainPlan, type PlanOperation } from './explain-plan.js';

export interface Explanation {
  readonly columns: readonly ColumnExplanation[];
  /** The last operation gives the result. */
  readonly plan: readonly PlanOperation[];
  /** `bytes` estimates the result in memory, without the letters of its texts. */
  readonly size: { readonly rows: number; readonly columns: number; readonly bytes: number };
}

export async function explainRun(run: SpecRun): Promise<Explanation> {
  const { root, lowered } = await run.plan();
  const rows = await run.countRows(root);
  const rowBytes = root.schema.reduce((total, { type }) => total + cellBytes(type), 0);
  return {
    columns: explainColumns(lowered),
    plan: explainPlan(root),
    size: { rows, columns: root.schema.length, bytes: rows * rowBytes },
  };
}

function cellBytes(type: ColumnType): number {
  return type === 'string' ? Int32Array.BYTES_PER_ELEMENT : Float64Array.BYTES_PER_ELEMENT;
}
