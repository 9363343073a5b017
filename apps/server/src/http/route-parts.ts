import type { FastifyBaseLogger, FastifyInstance, RawServerDefault } from 'fastify';
import type { RawReplyDefaultExpression, RawRequestDefaultExpression } from 'fastify';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import { z } from 'zod';
import { noticeSchema } from '../records.js';
import type { EngineCatalog } from '../services/catalog.js';
import type { ServiceContext } from '../services/context.js';
import type { Runs } from '../services/runs.js';
import type { Scorers } from '../services/scorers.js';

export type App = FastifyInstance<
  RawServerDefault,
  RawRequestDefaultExpression,
  RawReplyDefaultExpression,
  FastifyBaseLogger,
  ZodTypeProvider
>;

export interface Services {
  readonly context: ServiceContext;
  readonly catalog: EngineCatalog;
  readonly runs: Runs;
  readonly scorers: Scorers;
}

export const idParameter = z.object({ id: z.string() });
export const nothing = z.null().describe('Deleted.');

export const failures = {
  default: z.object({ error: noticeSchema }).meta({ id: 'Failure' }),
};

export const cascadeQuery = z.strictObject({
  cascade: z.enum(['true', 'false']).optional().describe('Also deletes what depends on it.'),
});

export const pageQuery = z.strictObject({
  limit: z.coerce.number().int().min(1).max(1000).default(100),
  offset: z.coerce.number().int().min(0).default(0),
});

export interface Page<Item> {
  items: Item[];
  total: number;
}

export function pageSchema<Item>(item: z.ZodType<Item>): z.ZodType<Page<Item>> {
  return z.object({ items: z.array(item).describe('Newest first.'), total: z.int() });
}

export function pageOf<Item>(
  oldestFirst: readonly Item[],
  { limit, offset }: z.infer<typeof pageQuery>,
): Page<Item> {
  const items = oldestFirst.toReversed().slice(offset, offset + limit);
  return { items, total: oldestFirst.length };
}

/** Stands for raw bytes in the OpenAPI document. */
export function bytesSchema(description: string): z.ZodType {
  return z.unknown().meta({ type: 'string', format: 'binary', description });
}

/** Gives each route's schema its key as the operation's ID. */
export function operations<Schemas extends Record<string, object>>(
  tag: string,
  schemas: Schemas,
): Schemas {
  const named = Object.entries(schemas).map(([operationId, schema]) => [
    operationId,
    { operationId, tags: [tag], ...schema },
  ]);
  return Object.fromEntries(named) as Schemas;
}
