import { openBackend } from '#backend';
import type { ColumnTable } from 'arquero';
import type { Spec } from '../spec/spec.js';
import type { FittedState } from '../state/fitted-state.js';
import type { SpecOptions } from './options.js';
import { withRun } from './with-run.js';

/**
 * Fits a spec's steps and gives the result, labels included. Nothing is written: the spec's
 * `output` is for `writeSpecOutput` and the command. Nulls follow SQL.
 *
 * @example
 * const features = await runSpec(spec, { tables: { sales } });
 */
export function runSpec(spec: Spec, options: SpecOptions = {}): Promise<ColumnTable> {
  return withRun(spec, options, openBackend, (run) => run.result());
}

/**
 * Learns what the steps need from the data, such as categories, medians and scales, as plain JSON.
 *
 * @example
 * const state = await fitSpec(spec, { tables: { sales: lastYear } });
 */
export function fitSpec(spec: Spec, options: SpecOptions = {}): Promise<FittedState> {
  return withRun(spec, options, openBackend, (run) => run.fittedState());
}

/**
 * Applies a fitted spec to new data. The result has the columns of training, without the labels and
 * what is computed from them. State from another spec is refused before any table is opened.
 *
 * @example
 * const features = await transformSpec(spec, state, { tables: { sales: thisWeek } });
 */
export function transformSpec(
  spec: Spec,
  state: FittedState,
  options: SpecOptions = {},
): Promise<ColumnTable> {
  return withRun(spec, scoringWith(state, options), openBackend, (run) => run.result());
}

/** Missing state has to be refused: taken as it is, it would fit on the rows to score. */
function scoringWith<Options>(
  state: FittedState | undefined,
  options: Options,
): Options & { state: FittedState } {
  return { ...options, state: state ?? ({} as FittedState) };
}
