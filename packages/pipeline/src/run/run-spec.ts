import { openBackend } from '#backend';
import { checkOptionNames } from '@featureloom/core/internal';
import type { ColumnTable } from 'arquero';
import type { Spec } from '../spec/spec.js';
import { STATE_FORMAT } from '../state/fitted-state.js';
import type { FittedState } from '../state/fitted-state.js';
import { checkStored } from '../state/stored-format.js';
import { SPEC_OPTION_NAMES } from './options.js';
import type { SpecOptions } from './options.js';
import { withRun } from './with-run.js';

/**
 * Fits a spec's steps and gives the result, labels included. Nothing is written: the spec's
 * `output` is for `writeSpecOutput` and the command. Nulls follow SQL.
 *
 * @example
 * const features = await runSpec(spec, { tables: { sales } });
 */
export async function runSpec(spec: Spec, options: SpecOptions = {}): Promise<ColumnTable> {
  checkOptionNames(options, SPEC_OPTION_NAMES);
  return withRun(spec, options, openBackend, (run) => run.result());
}

/**
 * Learns what the steps need from the data, such as categories, medians and scales, as plain JSON.
 *
 * @example
 * const state = await fitSpec(spec, { tables: { sales: lastYear } });
 */
export async function fitSpec(spec: Spec, options: SpecOptions = {}): Promise<FittedState> {
  checkOptionNames(options, SPEC_OPTION_NAMES);
  return withRun(spec, options, openBackend, (run) => run.fittedState());
}

/**
 * Applies a fitted spec to new data. The result has the columns of training, without the labels and
 * what is computed from them. State from another spec is refused before any table is opened.
 *
 * @example
 * const features = await transformSpec(spec, state, { tables: { sales: thisWeek } });
 */
export async function transformSpec(
  spec: Spec,
  state: FittedState,
  options: SpecOptions = {},
): Promise<ColumnTable> {
  checkOptionNames(options, SPEC_OPTION_NAMES);
  // Missing state has to be refused: taken as it is, it would fit on the rows to score.
  const request = { ...options, state: state ?? checkStored(STATE_FORMAT, state) };
  return withRun(spec, request, openBackend, (run) => run.result());
}
