import { openBackend } from '#backend';
import type { ColumnType } from '@featureloom/core/internal';
import type { SpecOptionsWithState } from '../run/options.js';
import type { SpecRun } from '../run/spec-run.js';
import { withRun } from '../run/with-run.js';
import type { Spec } from '../spec/spec.js';
import { explainColumns } from './explain-columns.js';
import type { ColumnExplanation } from './explain-columns.js';
import { explainPlan } from './explain-plan.js';
import type { PlanOperation } from './explain-plan.js';

export interface Explanation {
  readonly columns: readonly ColumnExplanation[];
  /** The last operation gives the result. */
  readonly plan: readonly PlanOperation[];
  /** `bytes` estimates the result in memory, without the letters of its texts. */
  readonly size: { readonly rows: number; readonly columns: number; readonly bytes: number };
}

/**
 * Says what each column of the result means, how it is computed and how large it is. Steps learn
 * what decides their columns, and rows are counted, but the result is not computed.
 *
 * @example
 * const { columns } = await explainSpec(spec, { tables: { sales } });
 * console.log(columns.map(({ name, definition }) => `${name}: ${definition}`));
 */
export function explainSpec(spec: Spec, options: SpecOptionsWithState = {}): Promise<Explanation> {
  return withRun(spec, options, openBackend, explainRun);
}

export async function explainRun(run: SpecRun): Promise<Explanation> {
  const { root, lowering } = run;
  const rows = await run.countRows(root);
  const rowBytes = root.schema.reduce((total, { type }) => total + cellBytes(type), 0);
  return {
    columns: explainColumns(root, lowering),
    plan: explainPlan(root),
    size: { rows, columns: root.schema.length, bytes: rows * rowBytes },
  };
}

function cellBytes(type: ColumnType): number {
  return type === 'string' ? Int32Array.BYTES_PER_ELEMENT : Float64Array.BYTES_PER_ELEMENT;
}
