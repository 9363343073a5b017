import { z } from 'zod';

/** One column name, or a list of them. */
export const namesSchema = z.union([z.string(), z.array(z.string())]);

/** Text to parse. YAML turns an expression such as `1` or `true` into a constant first. */
export const expressionSchema = z.union([z.string(), z.number(), z.boolean()]);

/** A cell's value. Dates, infinities and integers beyond 2^53 arrive as text. */
export const valueSchema = z.union([z.string(), z.number(), z.boolean(), z.null()]);

export const maxRowsSchema = z
  .int()
  .min(1)
  .optional()
  .describe('A cross join or a resample of more rows is refused. Defaults to a billion.');
