import { POSITIONAL_OPS } from '@featureloom/core/internal';
import {
  BIN_STRATEGIES,
  COLUMN_OPS,
  EPOCH_UNITS,
  OUTLIER_ACTIONS,
  OUTLIER_METHODS,
} from '@featureloom/transforms/internal';
import { z } from 'zod';
import { aggregateSchema, parameterSchemas } from './aggregate-names.js';
import { expressionSchema, namesSchema, valueSchema } from './option-schemas.js';

const by = namesSchema.optional().describe('The columns that make a group. Left out: one group.');
const size = z.union([z.int().min(1), z.string()]).optional();

const distance = z.union([z.int().min(0), z.string()]).optional();

const aggregateArguments = {
  of: expressionSchema.optional().describe('A column or an expression.'),
  where: expressionSchema.optional().describe('Only rows where this is true count.'),
  otherwise: valueSchema.optional().describe('Stands for a null or a row that fails `where`.'),
  ...parameterSchemas,
  fill: valueSchema.optional().describe('Replaces a null result.'),
  description: z.string().optional().describe('What the feature means.'),
};

const groupFeature = z.strictObject({
  agg: aggregateSchema().optional(),
  expr: expressionSchema.optional().describe('Computed from columns and the other features.'),
  temporary: z.boolean().optional().describe('Keeps the feature out of the result.'),
  ...aggregateArguments,
});

export const groupSchema = z
  .strictObject({
    by,
    time: z.string().optional().describe('The time column, for aggregates such as first.'),
    features: z.record(z.string(), groupFeature),
  })
  .describe("Gives each row its group's aggregates.");

const windowFeature = z.strictObject({
  op: aggregateSchema(POSITIONAL_OPS),
  size: size.describe("Overrides the step's size. `all` starts at the group's first row."),
  minRows: z.int().min(0).optional().describe('Null with fewer values than this. Defaults to 1.'),
  shift: distance.describe('Ends the frame earlier: by rows, or by a duration such as 1d.'),
  default: valueSchema.optional().describe('The result where the group has no such row.'),
  ...aggregateArguments,
  n: distance.describe(
    `For lag, lead and diff: rows away, or a duration such as 7d. Defaults to 1. ${parameterSchemas.n.description}`,
  ),
});

export const windowSchema = z
  .strictObject({
    by,
    orderBy: namesSchema.describe('The order within a group.'),
    descending: z.boolean().optional(),
    size: size.describe('Rows that end at the current one, or a duration such as 24h.'),
    features: z.record(z.string(), windowFeature),
  })
  .describe('Adds rolling aggregates, lags and ranks.');

export const sessionsSchema = z
  .strictObject({
    by,
    time: z.string().describe('The column that says when each event happened.'),
    gap: z.string().describe('A longer pause, such as 30min, starts a new session.'),
    as: z.string().optional().describe('The new column. Defaults to session.'),
  })
  .describe("Numbers each key's sessions from 1.");

const operation = z.strictObject({
  op: z.enum(COLUMN_OPS),
  of: namesSchema.describe('A column, or several for concat.'),
  as: namesSchema.optional().describe('Defaults to `of`. For split, a list names each piece.'),
  keep: z.boolean().optional().describe('False drops the original.'),
  lambda: z.number().optional().describe('For boxCox. Defaults to the likeliest value.'),
  edges: z.array(z.number()).optional().describe('For bin: rising boundaries between bins.'),
  bins: z.int().min(1).optional().describe('For bin: how many bins to learn.'),
  strategy: z.enum(BIN_STRATEGIES).optional().describe('For bin. Defaults to width.'),
  delimiter: z.string().optional().describe('Plain text, for concat (_) and split (,).'),
  format: z.string().optional().describe('For timeToIso, such as dd/MM/yyyy HH:mm or %d/%m/%Y.'),
  unit: z.enum(EPOCH_UNITS).optional().describe('For epochToIso. Defaults to s.'),
  label: z.string().optional().describe('For targetEncode: the column to take means of.'),
  smoothing: z
    .number()
    .min(0)
    .optional()
    .describe('For targetEncode: how many rows the prior weighs. Defaults to 10.'),
  time: z.string().optional().describe('For targetEncode: a training row uses only earlier rows.'),
  delay: z
    .string()
    .optional()
    .describe("With `time`: how long until a row's label is known. Defaults to its horizon."),
  folds: z.int().min(2).optional().describe('For targetEncode without `time`. Defaults to 5.'),
  numFeatures: z.int().min(1).optional().describe("For hashingTF: the vector's size."),
  binary: z.boolean().optional().describe('For hashingTF: 1 instead of a count.'),
});

export const transformSchema = z
  .array(operation)
  .describe('Scales, bins, encodes or rewrites columns, in order.');

export const imputeSchema = z
  .strictObject({ by, columns: namesSchema.optional().describe('Defaults to all but the keys.') })
  .describe("Fills nulls with the group's median or mode, then the whole table's.");

export const outliersSchema = z
  .strictObject({
    by,
    columns: namesSchema.optional().describe('Defaults to all numbers but the keys.'),
    method: z.enum(OUTLIER_METHODS).optional().describe('Defaults to iqr.'),
    action: z.enum(OUTLIER_ACTIONS).nullable().optional().describe('Defaults to drop.'),
    threshold: z.number().min(0).optional().describe('For iqr (1.5) and zScore (3).'),
    lower: z.number().min(0).max(1).optional().describe('For percentile. Defaults to 0.01.'),
    upper: z.number().min(0).max(1).optional().describe('For percentile. Defaults to 0.99.'),
  })
  .describe('Drops, clips or blanks values far from the rest of their group.');

const level = z.strictObject({
  name: z.string(),
  match: namesSchema.describe("Patterns in Java's syntax, searched for ignoring letter case."),
});

const rule = z.strictObject({
  name: z.string().describe('The column, which is replaced.'),
  default: z.string().optional().describe('The level for null and for no match.'),
  levels: z.array(level).describe('The first level that matches wins.'),
});

export const categorizeSchema = z
  .strictObject({
    xml: z.string().optional().describe('The path of an XML file of rules.'),
    features: z.array(rule).optional().describe('The same rules, inline.'),
  })
  .describe('Replaces free text with levels, by regular expressions.');
