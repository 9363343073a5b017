import { checkOptionNames, readStored } from '@featureloom/core/internal';
import {
  SPEC_OPTION_NAMES,
  STATE_FORMAT,
  explainRun,
  withSpecRun,
  type Explanation,
  type FittedState,
  type Spec,
  type SpecOptions,
  type SpecOptionsWithState,
} from '@featureloom/spec/internal';
import type { ColumnTable } from 'arquero';
import { hostOf } from '#host';

/**
 * Fits a spec's steps and gives the result, labels included. Nothing is written: the spec's
 * `output` is for `writeSpecOutput` and the command. Nulls follow SQL.
 *
 * @example
 * const features = await runSpec(spec, { tables: { sales } });
 */
export async function runSpec(spec: Spec, options: SpecOptions = {}): Promise<ColumnTable> {
  checkOptionNames(options, SPEC_OPTION_NAMES);
  return withSpecRun(spec, options, hostOf, async (run) => (await run.plan()).result());
}

/**
 * Learns what the steps need from the data, such as categories, medians and scales, as plain JSON.
 *
 * @example
 * const state = await fitSpec(spec, { tables: { sales: lastYear } });
 */
export async function fitSpec(spec: Spec, options: SpecOptions = {}): Promise<FittedState> {
  checkOptionNames(options, SPEC_OPTION_NAMES);
  return withSpecRun(spec, options, hostOf, async (run) => {
    await (await run.plan()).checkOutcome();
    return run.fittedState();
  });
}

/**
 * Applies a fitted spec to new data. The result has the columns of training, without the labels and
 * what is computed from them. `labels: true` keeps those, which gives a validation set. State from
 * another spec is refused before any table is opened.
 *
 * @example
 * const features = await transformSpec(spec, state, { tables: { sales: thisWeek } });
 */
export async function transformSpec(
  spec: Spec,
  state: FittedState,
  options: SpecOptions & Pick<SpecOptionsWithState, 'labels'> = {},
): Promise<ColumnTable> {
  checkOptionNames(options, [...SPEC_OPTION_NAMES, 'labels']);
  // Missing state has to be refused: taken as it is, it would fit on the rows to score.
  const request = { ...options, state: state ?? readStored(STATE_FORMAT, state) };
  return withSpecRun(spec, request, hostOf, async (run) => (await run.plan()).result());
}

/**
 * Rejects with the first fault of a spec: in its shape, or in the names and types that it uses.
 * Warns of features that may see the future. Text files are scanned for their types, and steps
 * learn only if a later one names what they make.
 *
 * @example
 * await checkSpec(spec, { tables: { sales } });
 */
export function checkSpec(spec: Spec, options: SpecOptionsWithState = {}): Promise<void> {
  return withSpecRun(spec, options, hostOf, (run) => run.check());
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
  return withSpecRun(spec, options, hostOf, explainRun);
}
