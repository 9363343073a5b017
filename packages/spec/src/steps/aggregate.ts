import { FeatureloomError, within } from '@featureloom/core/internal';
import { FeatureSet } from '@featureloom/features';
import { featureStep, readLabels, resampleStep } from '@featureloom/features/internal';
import { Trends, categoryMultiplier, timeMultiplier } from '@featureloom/multipliers';
import { z } from 'zod';
import { bindAggregates } from './aggregate-names.js';
import { describing, overEvents, readDefinitions, readPointInTime } from './aggregate-options.js';
import { featureSchema, pointInTimeSchema } from './aggregate-schemas.js';
import { maxRowsSchema, valueSchema } from './option-schemas.js';
import { defineStep, type StepKinds } from './step.js';

const STATISTICS = ['slope', 'intercept', 'projection'] as const;

const trendSchema = z.strictObject({
  period: z.string().describe('The length of a period, such as 1m.'),
  periods: z.number().describe('How many consecutive periods, ending at the cutoff.'),
  of: z.array(z.string()).optional().describe('The features. Defaults to all that multiply.'),
  statistics: z.array(z.enum(STATISTICS)).min(1).optional().describe('Defaults to all three.'),
});

const categorySchema = z.union([
  z.array(valueSchema),
  z.literal('auto'),
  z.strictObject({ top: z.number().describe('How many of the most frequent values to keep.') }),
]);

const schema = pointInTimeSchema
  .extend({
    time: z.string().optional().describe('The column that says when each event happened.'),
    features: z.record(z.string(), featureSchema).optional().describe('The features, by name.'),
    windows: z
      .array(z.string())
      .optional()
      .describe('Copies each feature for windows such as 30d, 3m, 3m..6m, mtd and all.'),
    categories: z
      .record(z.string(), categorySchema)
      .optional()
      .describe('Copies each feature for the values of columns: a list, auto or { top: N }.'),
    trends: z
      .union([trendSchema, z.array(trendSchema)])
      .optional()
      .describe("Fits lines through features' values in consecutive periods."),
    prefix: z
      .string()
      .optional()
      .describe('Names columns PREFIX_3m_spend. Base features and labels keep their names.'),
  })
  .describe('Turns events into one row of features per key or cutoff.');

type Options = z.infer<typeof schema>;

function listFeatures(options: Options): FeatureSet {
  const { features = {}, windows = [], categories = {}, trends = [], prefix } = options;
  if (Object.keys({ ...features, ...options.labels }).length === 0) {
    throw new FeatureloomError('INVALID_OPTION', 'There is no feature', {
      fix: 'Add "features", such as { orders: { agg: count } }.',
    });
  }
  const definitions = readDefinitions('features', features);
  const defined = within({ path: ['features'] }, () => new FeatureSet(definitions));
  const windowed = within({ place: '"windows"', path: ['windows'] }, () =>
    windows.length > 0 ? defined.multiply(timeMultiplier(windows)) : defined,
  );
  const lines = [trends].flat().map(({ statistics = STATISTICS, ...trend }, index) =>
    within({ path: Array.isArray(trends) ? ['trends', index] : ['trends'] }, () => {
      const family = new Trends(defined, trend);
      return statistics.map((statistic) => family[statistic]());
    }),
  );
  const multiplier = within({ path: ['categories'] }, () => categoryMultiplier(categories));
  return windowed.with(lines).multiply(multiplier, prefix);
}

const aggregate = defineStep({
  schema,
  bind: bindAggregates,
  lower(input, options, context) {
    const { events, labels, ...cutoff } = readPointInTime(input, options, context);
    const features = [...listFeatures(options)];
    const request = { ...cutoff, time: options.time, features, labels: readLabels(labels) };
    return overEvents(events, featureStep(request, describing(context)));
  },
});

const resample = defineStep({
  schema: z
    .strictObject({
      by: pointInTimeSchema.shape.by,
      time: z.string().describe("The events' time. In the result, each period's start."),
      every: z.string().describe('The length of a period, such as 15min, 1d, 1w or 1m.'),
      from: z
        .string()
        .optional()
        .describe("All keys start in this time's period. Defaults to each one's first event."),
      to: z
        .string()
        .optional()
        .describe("All keys end in this time's period. Defaults to the last event of all."),
      maxRows: maxRowsSchema,
      features: z
        .record(z.string(), featureSchema.omit({ multiply: true }))
        .optional()
        .describe("Aggregates of each period's events, by name."),
    })
    .describe('Gives one row for each key and period, empty periods included.'),
  bind: bindAggregates,
  lower(_input, { features = {}, ...options }, context) {
    context.describe(() =>
      Object.entries(features).map(([name, { description }]) => ({ name, description })),
    );
    const definitions = readDefinitions('features', features);
    return resampleStep({
      ...options,
      features: within({ path: ['features'] }, () => new FeatureSet(definitions)),
    });
  },
});

export const steps: StepKinds = { aggregate, resample };
