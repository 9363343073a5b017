import { z } from 'zod';
import { noticeSchema, snapshotSchema } from './records.js';

// The scorer checks each row as it reads it, which a schema would do a second time.
export const rowsSchema = z.array(z.unknown().meta({ type: 'object' }));

export const scoreRequestSchema = z
  .strictObject({
    rows: rowsSchema.optional().describe("The rows of the engine's input table."),
    tables: z
      .record(z.string(), rowsSchema)
      .optional()
      .describe('Rows by table name. The tables that are left out are read from their files.'),
    snapshot: snapshotSchema,
  })
  .refine(({ rows, tables = {} }) => rows !== undefined || Object.keys(tables).length > 0, {
    error: 'Give "rows" or "tables"',
  });

export const scoresSchema = z
  .object({
    columns: z.array(z.object({ name: z.string(), type: z.string() })),
    rows: z
      .array(z.record(z.string(), z.unknown()))
      .describe('Integers beyond 2^53, infinities, dates and timestamps are text.'),
    warnings: z.array(noticeSchema),
  })
  .meta({ id: 'Scores' });
