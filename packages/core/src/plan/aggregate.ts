import { descriptorOf, isTimed, nameOfAggregate } from '../aggregates/choose-aggregate.js';
import { FeatureloomError, quote, within, type ErrorContext } from '../errors.js';
import { checkLimit } from '../limits.js';
import { checkUniqueNames, findField, namesOf, type Schema } from '../schema.js';
import { ALL_HISTORY, isAllHistory, type TimeWindow } from '../time/window.js';
import { checkDistinctAggregates, resolveAggregation } from './aggregations.js';
import type { TypedAggregation, AggregationOptions } from './aggregations.js';
import { resolveCategory, type CategoryInput } from './category.js';
import { resolveCutoff, type CutoffOptions } from './cutoff.js';
import { resolveKeys, resolveTime } from './keys.js';
import type { AggregateNode, ColumnRole, Cutoff, Measure, PlanNode } from './nodes.js';
import { resolvePeriods, type PeriodOptions } from './periods.js';

export interface MeasureOptions extends Pick<ColumnRole, 'definedAs'> {
  readonly name: string;
  /** Measures that share this object are checked once. */
  readonly aggregation: AggregationOptions;
  /** Defaults to all history before the cutoff. */
  readonly window?: TimeWindow;
  readonly categories?: readonly CategoryInput[];
  /** Where errors point. Defaults to the feature of this name. */
  readonly context?: ErrorContext;
}

export interface AggregateOptions extends CutoffOptions<PlanNode> {
  readonly by?: readonly string[];
  readonly time?: string;
  readonly knownAt?: string;
  /** In place of a cutoff. */
  readonly periods?: PeriodOptions;
  readonly measures: readonly MeasureOptions[];
}

export function aggregateNode(input: PlanNode, options: AggregateOptions): AggregateNode {
  checkLimit('features', options.measures.length, 'Use fewer windows or categories.');
  const keys = resolveKeys(input.schema, 'by', options.by ?? []);
  const { time, knownAt, periods } = options;
  const cutoff = periods
    ? resolvePeriods(periods, periodColumn(input.schema, time))
    : resolveCutoff(options, keys);
  if (cutoff.kind !== 'none' && time === undefined) throw missingTime('A cutoff');
  if (cutoff.kind === 'none' && knownAt !== undefined) throw missingCutoff('"knownAt"');
  const times = {
    ...(time !== undefined && { time: resolveTime(input.schema, 'time', time) }),
    ...(knownAt !== undefined && { knownAt: resolveTime(input.schema, 'knownAt', knownAt) }),
  };
  const measures = resolveMeasures(input.schema, options, cutoff);
  checkDistinctAggregates(measures);
  const schema = checkUniqueNames(
    [...leadingFields(cutoff, keys), ...measures.map(({ name, type }) => ({ name, type }))],
    'Give the feature a name that no key, cutoff column or other feature has.',
  );
  return { kind: 'aggregate', input, by: namesOf(keys), ...times, cutoff, measures, schema };
}

function periodColumn(schema: Schema, time: string | undefined): string {
  if (time === undefined) throw missingTime('resample');
  return within({ place: '"time"', path: ['time'] }, () => findField(schema, time).name);
}

function leadingFields(cutoff: Cutoff, keys: Schema): Schema {
  if (cutoff.kind === 'table') return cutoff.table.schema;
  if (cutoff.kind === 'none' || !cutoff.column) return keys;
  const isInstant = cutoff.kind === 'periods' && cutoff.every.unit === 'second';
  return [...keys, { name: cutoff.column, type: isInstant ? 'timestamp' : 'date' }];
}

function resolveMeasures(schema: Schema, options: AggregateOptions, cutoff: Cutoff): Measure[] {
  const resolved = new Map<AggregationOptions, TypedAggregation>();
  return options.measures.map(({ name, aggregation: written, context, definedAs, ...scope }) => {
    const { window = ALL_HISTORY } = scope;
    const categories = within({ place: '"categories"', path: ['categories'] }, () =>
      (scope.categories ?? []).map((category) => resolveCategory(category, schema)),
    );
    return within(context ?? { place: `feature ${quote(name)}` }, () => {
      const aggregation = resolved.get(written) ?? resolveAggregation(written, schema);
      resolved.set(written, aggregation);
      const { needs } = descriptorOf(aggregation.agg);
      const user = nameOfAggregate(aggregation.agg);
      if (isTimed(aggregation.agg) && options.time === undefined) throw missingTime(user);
      if (cutoff.kind === 'none' && needs === 'age') throw missingCutoff(user);
      if (['none', 'periods'].includes(cutoff.kind) && !isAllHistory(window))
        throw missingCutoff('A time window');
      return { name, ...aggregation, window, categories, ...(definedAs && { definedAs }) };
    });
  });
}

export function missingTime(user: string): FeatureloomError {
  return new FeatureloomError('INVALID_OPTION', `${user} needs the events' time`, {
    fix: 'Name the time column with "time".',
  });
}

function missingCutoff(user: string): FeatureloomError {
  return new FeatureloomError('INVALID_OPTION', `${user} needs a cutoff`, {
    fix: 'Add "snapshot", "snapshots" or "cutoffs".',
  });
}
