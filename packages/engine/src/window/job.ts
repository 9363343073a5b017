import type { Duration, Frame, Ranking } from '@featureloom/core/internal';
import type { BlockedRows } from '../parallel/blocked-rows.js';
import type { Input } from '../reduce/block.js';
import type { Output } from '../reduce/output.js';

/** The first inputs of every job. A kernel turns the first two to run in the order's direction. */
export const CLOCKS = { order: 0, directedTime: 1, time: 2 } as const;

export interface OffsetOutput {
  readonly values: number;
  readonly distance: number | Duration;
  readonly target: Float64Array;
}

/** A window node as plain arrays in block order. Each row is both an event and a query. */
export interface WindowJob {
  readonly shift: number;
  readonly rows: BlockedRows;
  readonly inputs: readonly Input[];
  readonly descending: boolean;
  readonly timeZone: string;
  readonly frames: readonly Frame[];
  readonly aggregates: readonly Output[];
  readonly offsets: readonly OffsetOutput[];
  readonly sessions: readonly { readonly gap: Duration; readonly target: Float64Array }[];
  readonly rankings: readonly { readonly ranking: Ranking; readonly target: Float64Array }[];
}
