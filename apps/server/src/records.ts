// What the server stores, and what it answers with. The OpenAPI document is made from these.
import { z } from 'zod';

const id = z.uuid();
const time = z.iso.datetime();
const count = z.int().min(0);

export const nameSchema = z.string().min(1).max(200).optional().describe('A label of your own.');
export const snapshotSchema = z.iso.date().optional().describe('The last day whose events count.');
export const noticeSchema = z.object({ code: z.string(), message: z.string() });

const tablePaths = z
  .record(z.string(), z.string().min(1))
  .optional()
  .describe('Paths by table name, relative to the "files" folder.');

export const engineSchema = z
  .object({
    id,
    name: nameSchema,
    createdAt: time,
    kind: z.enum(['spec', 'classes']),
    holdsCode: z.boolean(),
    isFitted: z.boolean().describe('Whether the artifact holds fitted state.'),
    hash: z.string().describe("Of the artifact's bytes."),
    bytes: count,
    input: z.string().describe('The table for which a scoring call gives "rows".'),
    tables: z.array(z.string()),
  })
  .meta({ id: 'Engine' });

const parameter = z.strictObject({ key: z.string(), value: z.unknown() });

export const instanceRequestSchema = z.strictObject({
  engineId: id,
  name: nameSchema,
  config: z
    .array(z.strictObject({ name: z.string(), parameters: z.array(parameter) }))
    .optional()
    .describe('Values in the format of config.json.'),
  set: z
    .record(z.string(), z.unknown())
    .optional()
    .describe("A spec's values by dotted path, or the configProperties of classes."),
  tables: tablePaths,
  snapshot: snapshotSchema,
  refit: z.boolean().optional().describe("Leaves the artifact's fitted state unused."),
  live: z
    .strictObject({
      retain: z
        .string()
        .regex(/^[1-9]\d{0,3}(s|min|h|d|w|m|q|y)$/)
        .optional()
        .describe('Such as 90d: lets go of the events that no cutoff within so long can need.'),
      load: z
        .boolean()
        .optional()
        .describe('False starts from no rows, instead of from the tables.'),
    })
    .optional()
    .describe('For the routes "events" and "features".'),
});

export const instanceSchema = z
  .object({
    id,
    ...instanceRequestSchema.shape,
    createdAt: time,
    fittedBy: id.optional().describe('The run whose state is in use: the last one that fitted.'),
  })
  .meta({ id: 'Instance' });

const RESULT_FORMATS = ['parquet', 'csv', 'jsonl', 'json', 'arrow'] as const;

export const runRequestSchema = z
  .strictObject({
    instanceId: id,
    tables: tablePaths,
    snapshot: snapshotSchema,
    fit: z
      .boolean()
      .optional()
      .describe('Learns anew. Defaults to true unless the instance uses packed state.'),
    destination: z
      .enum(['server', 'pipeline'])
      .optional()
      .describe("Keeps the result to be fetched (the default), or writes the pipeline's output."),
    format: z
      .enum(RESULT_FORMATS)
      .optional()
      .describe('Of a result that the server keeps. Defaults to parquet.'),
  })
  .refine(({ destination, format }) => destination !== 'pipeline' || format === undefined, {
    path: ['format'],
    error: "The pipeline's output has its own format",
  });

const RUN_STATUSES = [
  'queued',
  'running',
  'succeeded',
  'failed',
  'cancelled',
  'interrupted',
] as const;

export const runSummarySchema = z
  .object({
    id,
    ...runRequestSchema.shape,
    status: z.enum(RUN_STATUSES),
    createdAt: time,
    startedAt: time.optional(),
    finishedAt: time.optional(),
    progress: z.object({ task: z.string(), fraction: z.number().optional() }).optional(),
    error: noticeSchema.optional().describe('Why it did not succeed.'),
  })
  .meta({ id: 'RunSummary' });

export const runSchema = runSummarySchema
  .extend({
    warnings: z.array(noticeSchema),
    log: z.string().optional().describe('The end of what its process printed.'),
    manifest: z
      .record(z.string(), z.unknown())
      .optional()
      .describe('Inputs, hashes, versions, row counts and timings.'),
  })
  .meta({ id: 'Run' });

export type EngineRecord = z.infer<typeof engineSchema>;
export type InstanceRequest = z.infer<typeof instanceRequestSchema>;
export type Instance = z.infer<typeof instanceSchema>;
export type RunRequest = z.infer<typeof runRequestSchema>;
export type Run = z.infer<typeof runSchema>;
