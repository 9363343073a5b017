import { SCALAR_TYPES } from '@featureloom/core/internal';
import { z } from 'zod';
import { valueSchema } from '../steps/option-schemas.js';
import { ENGINE_NAMES, type EngineOptions, type OutputSpec, type TableSpec } from './spec.js';

export const SPEC_VERSION = 1;

/** A schema for each key of a public type and for no other, so that the two cannot drift apart. */
type ShapeOf<Options> = { readonly [Key in keyof Required<Options>]: z.ZodType<Options[Key]> };

const text = (description: string): z.ZodOptional<z.ZodString> =>
  z.string().min(1).optional().describe(description);
const count = (description: string): z.ZodOptional<z.ZodInt> =>
  z.int().min(1).optional().describe(description);

export const textsSchema = z.union([z.string().min(1), z.array(z.string().min(1)).min(1)]);

const rangeSchema = z.strictObject({ from: valueSchema.optional(), to: valueSchema.optional() });

const fileOptions = {
  path: textsSchema
    .optional()
    .describe(
      'A file, folder or glob, relative to the spec, or a list. On Spark, a URL is on the cluster.',
    ),
  format: z.enum(['csv', 'parquet', 'arrow', 'json', 'jsonl', 'xlsx']).optional(),
  encoding: text('Such as windows-1250. UTF-8, UTF-16 and Windows-1252 need no naming.'),
  delimiter: text('The character between cells.'),
  skipRows: z.int().min(0).optional().describe('How many lines are above the header.'),
  names: z.array(z.string()).optional().describe('Column names, for a file without a header.'),
  decimal: z.enum(['.', ',']).optional().describe('The decimal mark.'),
  dateFormat: text('Such as dd/MM/yyyy.'),
  nullValues: z.array(z.string()).optional().describe('Cell texts that mean null.'),
  sheet: text('The sheet of a workbook.'),
  badRows: text('Skips rows that cannot be read, and saves them in this CSV file.'),
  partitions: z
    .record(z.string(), z.union([z.array(valueSchema), rangeSchema]))
    .optional()
    .describe('The Hive partitions to read: values, or { from, to }, by column.'),
};

export const FILE_OPTION_NAMES = Object.keys(fileOptions);

const partitionOptions = {
  partitionBy: textsSchema
    .optional()
    .describe(
      'The partition columns that follow the time. Only what the windows reach is then read.',
    ),
  partitionFormat: textsSchema
    .optional()
    .describe('How each of them writes the day. Defaults to %Y-%m-%d.'),
  partitionTime: text('The time column that they follow. Defaults to the first of them.'),
};

export const PARTITION_OPTION_NAMES = Object.keys(partitionOptions);

const tableOptions = {
  ...fileOptions,
  ...partitionOptions,
  table: text("A table in Spark's catalog, such as warehouse.sales."),
  input: text('Another table of this spec, to which `steps` are applied.'),
  key: z
    .union([z.string().min(1), z.array(z.string()).min(1)])
    .optional()
    .describe('The columns that tell its rows apart. A row replaces an earlier one with its key.'),
  types: z.record(z.string(), z.enum(SCALAR_TYPES)).optional().describe('Column types by name.'),
} satisfies ShapeOf<Omit<TableSpec, 'steps'>>;

export const engineSchema: z.ZodType<EngineOptions> = z.strictObject({
  name: z.enum(ENGINE_NAMES),
  memoryLimit: text('duckdb: such as 2GB. Beyond it, work spills to disk.'),
  threads: count('memory and duckdb: the most threads to use.'),
  temporaryDirectory: text('duckdb: where work spills to.'),
  remote: text('spark: the Spark Connect address, sc://HOST:PORT.'),
  shufflePartitions: count('spark: spark.sql.shuffle.partitions.'),
  repartition: z.boolean().optional().describe('spark: repartitions the input first.'),
  checkpointFolder: text('spark: a folder on the cluster for intermediate results.'),
  applicationName: text("spark: the job's name."),
} satisfies ShapeOf<EngineOptions>);

const outputSchema = z.strictObject({
  path: text('A file, or with partitionBy a folder, relative to the spec.'),
  table: text("A table in Spark's catalog."),
  format: text('Defaults to what the ending says: csv, parquet, arrow, json or jsonl.'),
  partitionBy: z.array(z.string()).optional().describe('Writes a folder for each value.'),
  replace: z
    .enum(['all', 'partitions'])
    .optional()
    .describe('With partitions, those that the run does not write stay. Defaults to all.'),
  delimiter: text('The character between the cells of a CSV file.'),
  compression: z.enum(['snappy', 'zstd', 'gzip', 'none']).optional().describe('For Parquet.'),
  guardFormulas: z.boolean().optional().describe('False leaves CSV text such as =A1 as it is.'),
} satisfies ShapeOf<OutputSpec>);

/** The schema of a whole spec, around that of one step. */
export function specSchema(step: z.ZodType): z.ZodType {
  const steps = z.array(step).optional().describe('Applied in order.');
  const table = z.union([z.string().min(1), z.strictObject({ ...tableOptions, steps })]);
  return z.strictObject({
    $schema: z.string().optional(),
    version: z.literal(SPEC_VERSION).optional().describe('The version of the spec format.'),
    description: z.string().optional(),
    include: textsSchema
      .optional()
      .describe('Other spec files, whose tables and steps come first.'),
    timeZone: text('The zone of wall times, days and months. Defaults to UTC.'),
    engine: z.union([z.enum(ENGINE_NAMES), engineSchema]).optional(),
    tables: z.record(z.string(), table).optional().describe('Paths, or options, by table name.'),
    input: text('The table that the steps start from. May be left out if there is only one.'),
    steps,
    output: z.union([z.string().min(1), outputSchema]).optional(),
  });
}
