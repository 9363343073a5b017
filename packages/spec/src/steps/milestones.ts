import { milestoneStep } from '@featureloom/milestones/internal';
import { z } from 'zod';
import { bindAggregates } from './aggregate-names.js';
import { describing, overEvents, readPointInTime } from './aggregate-options.js';
import { pointInTimeSchema } from './aggregate-schemas.js';
import { namesSchema } from './option-schemas.js';
import { defineStep, type StepKinds } from './step.js';

const schema = pointInTimeSchema
  .extend({
    time: z.string().describe("The column with each event's date or time."),
    baseDate: z.string().optional().describe('Events before this day count.'),
    baseDateColumn: z.string().optional().describe("The column with each event's own base date."),
    pivot: namesSchema.optional().describe('Columns whose values, joined by _, split the events.'),
    value: z.string().optional().describe('The column to sum.'),
    label: z.string().optional().describe('Goes into the names: nb_mt_3m for mt.'),
    months: z.array(z.number()).optional().describe('The milestones, in months.'),
    ratios: z
      .array(z.tuple([z.number(), z.number(), z.number(), z.number()]))
      .optional()
      .describe(
        'Each [a, b, c, d] compares the sum from a to b months back with that from c to d.',
      ),
    wide: z.boolean().optional().describe('One row per key, with columns for each pivot value.'),
  })
  .describe('Counts and sums events within months of a base date.');

const milestones = defineStep({
  schema,
  bind: bindAggregates,
  lower(input, options, context) {
    const { events, ...cutoff } = readPointInTime(input, options, context);
    const settings = { ...options, ...cutoff, cutoffs: cutoff.cutoffs, labels: cutoff.labels };
    return overEvents(events, milestoneStep(settings, describing(context)));
  },
});

export const steps: StepKinds = { milestones };
