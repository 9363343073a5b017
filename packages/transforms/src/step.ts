import type { Step, StepUse } from '@featureloom/core/internal';
import { lowerOn, runNow, toResult } from '@featureloom/engine/internal';
import type { ComputeOptions, TableInput } from '@featureloom/engine/internal';
import type { ColumnTable } from 'arquero';
import type { FittedState } from './state.js';

/** A step whose state is saved under a `kind`. */
export interface SavedStep extends Step<FittedState> {
  readonly kind: string;
  readonly learn: NonNullable<Step<FittedState>['learn']>;
}

/** Learns from a table and applies to the same one, or else applies what was `fitted`. */
export function runStep(
  step: Step,
  table: TableInput,
  options?: ComputeOptions,
  fitted?: StepUse['fitted'],
): ColumnTable {
  return runNow(
    { ...options, isScoring: fitted !== undefined },
    lowerOn(table, step, { fitted }),
    toResult,
  );
}
