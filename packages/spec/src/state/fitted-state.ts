import {
  COLUMN_USES,
  FeatureloomError,
  SCALAR_TYPES,
  readStored,
} from '@featureloom/core/internal';
import type { Field, FittedColumn, StoredFormat } from '@featureloom/core/internal';
import { z } from 'zod';
import type { ValidSpec } from '../file/validate-spec.js';
import { specHash } from './spec-hash.js';

export interface FittedTable {
  readonly name: string;
  readonly columns: readonly FittedColumn[];
}

export interface FittedStep {
  /** Its path in the spec, such as `steps.1.aggregate`. */
  readonly step: string;
  readonly learned?: unknown;
  /** The labels that it makes, which scoring leaves out. */
  readonly labels?: readonly Field[];
}

/** What fitting a spec has learned. It is plain JSON to store as it is, and moves between engines. */
export interface FittedState {
  readonly format: 'featureloom-state';
  readonly version: number;
  readonly specHash: string;
  /** The tables' columns, so that scoring gives them the same types. @internal */
  readonly tables: readonly FittedTable[];
  /** @internal */
  readonly steps: readonly FittedStep[];
}

const field = z.object({
  name: z.string(),
  type: z.enum([...SCALAR_TYPES, 'list', 'vector', 'other', 'unknown']),
});
export const storedNotation = z.object({
  decimal: z.enum(['.', ',']).optional(),
  dateOrder: z.enum(['dayFirst', 'monthFirst']).optional(),
  encoding: z.string().optional(),
});
const column = field.extend({
  use: z.enum(COLUMN_USES).optional(),
  notation: storedNotation.optional(),
});

export const REFIT_FIX = 'Fit this spec again to get its state.';

export const STATE_FORMAT: StoredFormat<FittedState> = {
  mark: { format: 'featureloom-state' },
  // Version 2 added the columns' notations. Without them, scoring guesses as it did before.
  version: 2,
  noun: 'state',
  code: 'INVALID_STATE',
  fix: REFIT_FIX,
  schema: z.object({
    format: z.literal('featureloom-state'),
    version: z.literal([1, 2]),
    specHash: z.string(),
    tables: z.array(z.object({ name: z.string(), columns: z.array(column) })),
    steps: z.array(
      z.object({
        step: z.string(),
        learned: z.unknown().optional(),
        labels: z.array(field).optional(),
      }),
    ),
  }),
};

/** Refuses state that is damaged, too new, or from another spec. */
export async function checkState(state: unknown, spec: ValidSpec): Promise<FittedState> {
  const checked = readStored(STATE_FORMAT, state);
  if (checked.specHash === (await specHash(spec))) return checked;
  throw new FeatureloomError('INVALID_STATE', 'The state was fitted with another spec', {
    fix: 'Fit again, or use that spec. Only tables, the snapshot, the engine and the output may differ.',
  });
}
