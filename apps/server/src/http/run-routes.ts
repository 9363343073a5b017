import { open } from 'node:fs/promises';
import { z } from 'zod';
import { ApiError } from '../api-error.js';
import { runRequestSchema, runSchema, runSummarySchema, type Run } from '../records.js';
import { bytesSchema, failures, idParameter, nothing } from './route-parts.js';
import { operations, pageOf, pageQuery, pageSchema } from './route-parts.js';
import type { App, Services } from './route-parts.js';

const MEDIA_TYPES: Readonly<Record<NonNullable<Run['format']>, string>> = {
  parquet: 'application/vnd.apache.parquet',
  csv: 'text/csv; charset=utf-8',
  jsonl: 'application/jsonl',
  json: 'application/json',
  arrow: 'application/vnd.apache.arrow.file',
};

const content = Object.fromEntries(
  Object.values(MEDIA_TYPES).map((type) => [type, { schema: bytesSchema('A file.') }]),
);

const waitQuery = z.strictObject({
  wait: z.coerce.number().min(0).max(60).default(0).describe('Seconds to wait for its end.'),
});

const SCHEMAS = operations('Runs', {
  startRun: {
    summary: 'Start a run of an instance',
    body: runRequestSchema,
    response: { 202: runSchema, ...failures },
  },
  listRuns: {
    summary: 'List the runs',
    querystring: pageQuery.extend({ instanceId: z.uuid().optional() }),
    response: { 200: pageSchema(runSummarySchema), ...failures },
  },
  getRun: {
    summary: 'Follow a run',
    params: idParameter,
    querystring: waitQuery,
    response: { 200: runSchema, ...failures },
  },
  cancelRun: {
    summary: 'Cancel a run, unless it has ended',
    params: idParameter,
    response: { 200: runSchema, ...failures },
  },
  getResult: {
    summary: "Fetch a run's result",
    params: idParameter,
    response: {
      200: { description: 'The table, in the format of the run.', content },
      ...failures,
    },
  },
  deleteRun: {
    summary: 'Delete a run that has ended, with its result',
    params: idParameter,
    response: { 204: nothing, ...failures },
  },
});

export function addRunRoutes(app: App, { context, runs }: Services): void {
  app.post('/v1/runs', { schema: SCHEMAS.startRun }, async ({ body }, reply) =>
    reply.code(202).send(await runs.start(body)),
  );
  app.get('/v1/runs', { schema: SCHEMAS.listRuns }, ({ query }) => {
    const isWanted = ({ instanceId }: Run): boolean =>
      instanceId === (query.instanceId ?? instanceId);
    const { items, total } = pageOf(context.data.runs.all().filter(isWanted), query);
    return { items: items.map(({ id }) => runs.get(id)), total };
  });
  app.get('/v1/runs/:id', { schema: SCHEMAS.getRun }, ({ params, query }) =>
    runs.wait(params.id, query.wait),
  );
  app.post('/v1/runs/:id/cancel', { schema: SCHEMAS.cancelRun }, async ({ params }) => {
    await runs.cancel(params.id);
    return runs.get(params.id);
  });
  app.get('/v1/runs/:id/result', { schema: SCHEMAS.getResult }, async ({ params }, reply) => {
    const run = runs.get(params.id);
    const format = keptFormat(run);
    const file = await open(context.data.resultOf(run));
    return reply
      .type(MEDIA_TYPES[format])
      .header('content-length', (await file.stat()).size)
      .header('content-disposition', `attachment; filename="${run.id}.${format}"`)
      .send(file.createReadStream());
  });
  app.delete('/v1/runs/:id', { schema: SCHEMAS.deleteRun }, async ({ params }, reply) => {
    await runs.remove(params.id);
    return reply.code(204).send(null);
  });
}

function keptFormat({ status, format, error }: Run): NonNullable<Run['format']> {
  if (status !== 'succeeded') {
    const next = error?.message ?? 'Wait for its end.';
    throw new ApiError('NO_RESULT', `The run has the status ${status}. ${next}`);
  }
  if (format) return format;
  throw new ApiError('NO_RESULT', "The run wrote to the pipeline's own output. Read it there.");
}
