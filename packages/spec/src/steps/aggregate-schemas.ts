import { z } from 'zod';
import { aggregateSchema, parameterSchemas } from './aggregate-names.js';
import { expressionSchema, namesSchema, valueSchema } from './option-schemas.js';

const computation = {
  agg: aggregateSchema().optional().describe('How to aggregate the events.'),
  of: expressionSchema.optional().describe('The expression to aggregate. Nulls are skipped.'),
  where: z
    .union([expressionSchema, z.array(expressionSchema)])
    .optional()
    .describe('A condition, or a list of them, that a row must pass.'),
  otherwise: valueSchema
    .optional()
    .describe('What a null, or a row that fails `where`, counts as.'),
  ...parameterSchemas,
  fill: valueSchema.optional().describe('Replaces a null result.'),
  temporary: z.boolean().optional().describe('Keeps the column out of the result.'),
  description: z.string().optional().describe('What the column means, in your words.'),
};

export const featureSchema = z.strictObject({
  ...computation,
  expr: expressionSchema
    .optional()
    .describe('Instead of `agg`: an expression over features of the same window and category.'),
  multiply: z.boolean().optional().describe('false: all history, once, under its own name.'),
});

const labelSchema = z.strictObject({
  ...computation,
  expr: expressionSchema.optional().describe('Instead of `agg`: an expression over other labels.'),
  horizon: z.string().optional().describe('How far past the cutoff the label sees, such as 30d.'),
});

const dayRangeSchema = z.strictObject({
  from: z.string().describe('The first day.'),
  to: z.string().describe('No day is after this one.'),
  every: z.string().describe('The step, such as 1w or 1m.'),
});

/** What `aggregate` and `milestones` share. */
export const pointInTimeSchema = z.strictObject({
  by: namesSchema.optional().describe('The key columns. Without them there is one group.'),
  events: z
    .string()
    .optional()
    .describe("Reads events from this table, and takes the step's input as the cutoffs."),
  snapshot: z.string().optional().describe('Features see events up to the end of this day.'),
  snapshots: z
    .union([z.array(z.string()), dayRangeSchema])
    .optional()
    .describe('One row per key and day: a list of days, or { from, to, every }.'),
  trainingSnapshots: z
    .union([z.array(z.string()), dayRangeSchema])
    .optional()
    .describe(
      'With one day in `snapshots`: the days that later steps may read. --snapshot sets it.',
    ),
  cutoffs: z
    .strictObject({
      table: z.string().optional().describe('The table of cutoffs. Leave it out with `events`.'),
      time: z.string().describe("The column with each row's cutoff."),
      by: namesSchema.optional().describe("Its key columns, where they differ from the events'."),
    })
    .optional()
    .describe('One row for each row of a table, which sees the events before its own time.'),
  includeCutoff: z.boolean().optional().describe('With `cutoffs`: also sees events at the cutoff.'),
  knownAt: z.string().optional().describe('The column that says when an event was recorded.'),
  labels: z
    .record(z.string(), labelSchema)
    .optional()
    .describe('Aggregates of the events from the cutoff on. Scoring leaves them out.'),
});

export type PointInTimeOptions = z.infer<typeof pointInTimeSchema>;
export type WrittenFeature = z.infer<typeof featureSchema>;
