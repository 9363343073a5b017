import { z } from 'zod';
import { noticeSchema } from './records.js';
import { rowsSchema } from './score-schemas.js';

export const eventsRequestSchema = z.strictObject({
  table: z.string().optional().describe("Defaults to the engine's input table."),
  rows: rowsSchema.describe('All are added, or none.'),
});

export const addedSchema = z
  .object({ added: z.int().describe('The rows are durable.'), warnings: z.array(noticeSchema) })
  .meta({ id: 'Added' });

export const featuresRequestSchema = z.strictObject({
  rows: rowsSchema.describe('Rows of the table of cutoffs, or for a spec with snapshots of keys.'),
  at: z.string().optional().describe('For a spec with snapshots: the cutoff. Defaults to now.'),
});
