import type { Aggregate, AggregateName, Constant, ExpressionInput } from '@featureloom/core';
import {
  FeatureloomError,
  PARAMETER_NAMES,
  checkFlag,
  columnsOf,
  deriveNode,
  dropNode,
  exactField,
  foldName,
  quote,
  selectNode,
  toNode,
  windowNode,
  within,
} from '@featureloom/core/internal';
import type { ErrorContext, NamedExpression, PlanNode, Schema } from '@featureloom/core/internal';
import { checkEntries, checkNames, checkOptions, refuseOptions, type Names } from '../options.js';
import { AGGREGATE_ARGUMENTS, fillOf, toAggregation } from './aggregation-options.js';
import type { AggregateArguments } from './aggregation-options.js';

interface Documented {
  /** Keeps the feature out of the result. Others can still be computed from it. */
  readonly temporary?: boolean;
  readonly description?: string;
}

export interface GroupAggregate extends AggregateArguments, Documented {
  readonly agg: AggregateName | Aggregate;
}

/** Computed from the row's columns and the other features, in any order of definition. */
export interface GroupFormula extends Documented {
  readonly expr: ExpressionInput | number | boolean;
  readonly fill?: Constant;
}

export interface GroupOptions {
  /** Left out, the table is one group. Null keys are a group. */
  readonly by?: Names;
  /** The time column, for aggregates such as `first` and `slope`. */
  readonly time?: string;
  readonly features: Readonly<Record<string, GroupAggregate | GroupFormula>>;
}

const FEATURE_OPTIONS = ['agg', 'expr', 'temporary', 'description', ...AGGREGATE_ARGUMENTS];

export function featureContext(name: string): ErrorContext {
  return { place: `feature ${quote(name)}`, path: ['features', name] };
}

export function groupNode(input: PlanNode, options: GroupOptions): PlanNode {
  checkOptions('options for group', options, ['by', 'time', 'features']);
  const features = checkEntries('features', options.features);
  const formulas = new Map<string, NamedExpression[]>();
  const columns = features.flatMap(([name, feature]) =>
    within(featureContext(name), () => {
      checkOptions('a feature', feature, FEATURE_OPTIONS);
      checkFlag('temporary', feature.temporary, false);
      if (!('expr' in feature)) {
        const aggregation = toAggregation(feature.agg, feature, input.schema);
        return { name, operation: { kind: 'group' as const, aggregation } };
      }
      refuseOptions(feature, ['agg', 'of', 'where', 'otherwise', ...PARAMETER_NAMES], '"expr"');
      const value = within({ path: ['expr'] }, () => toNode(feature.expr));
      formulas.set(name, [{ name, value }, ...fillOf(name, feature)]);
      return [];
    }),
  );
  const by = checkNames('by', options.by);
  const grouped = windowNode(input, { by, time: options.time, columns });
  const fills = features.flatMap(([name, feature]) =>
    formulas.has(name) ? [] : fillOf(name, feature),
  );
  const derived = within({ path: ['features'] }, () =>
    deriveNode(grouped, [...fills, ...inOrderOfUse(formulas, grouped.schema)]),
  );
  const names = new Set([
    ...input.schema.map(({ name }) => name),
    ...features.map(([name]) => name),
  ]);
  const temporary = features.filter(([, feature]) => feature.temporary).map(([name]) => name);
  return dropNode(selectNode(derived, [...names]), temporary);
}

/** Puts each formula after those that it reads. Its own name means the input's column. */
function inOrderOfUse(
  formulas: ReadonlyMap<string, NamedExpression[]>,
  schema: Schema,
): NamedExpression[] {
  const byFoldedName = new Map([...formulas.keys()].map((name) => [foldName(name), name]));
  const meantBy = (written: string): string =>
    formulas.has(written) || exactField(schema, written)
      ? written
      : (byFoldedName.get(foldName(written)) ?? written);
  const ordered = new Map<string, NamedExpression[]>();
  const visit = (name: string, chain: readonly string[]): void => {
    const steps = formulas.get(name);
    if (!steps || ordered.has(name)) return;
    if (chain.includes(name)) {
      const circle = [...chain.slice(chain.indexOf(name)), name].map(quote).join(' → ');
      throw new FeatureloomError('CYCLE', `Features need each other: ${circle}`, {
        path: ['features', name],
        fix: 'Compute one of them from columns or aggregates alone.',
      });
    }
    const used = [...columnsOf(steps[0].value)].map(meantBy);
    for (const other of used) if (other !== name) visit(other, [...chain, name]);
    ordered.set(name, steps);
  };
  for (const name of formulas.keys()) visit(name, []);
  return [...ordered.values()].flat();
}
