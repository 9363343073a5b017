import { z } from 'zod';
import { instanceRequestSchema, instanceSchema } from '../records.js';
import { cascadeQuery, failures, idParameter, nothing } from './route-parts.js';
import { operations, pageOf, pageQuery, pageSchema } from './route-parts.js';
import type { App, Services } from './route-parts.js';

const SCHEMAS = operations('Instances', {
  createInstance: {
    summary: 'Pair an engine with settings',
    body: instanceRequestSchema,
    response: { 201: instanceSchema, ...failures },
  },
  listInstances: {
    summary: 'List the instances',
    querystring: pageQuery.extend({ engineId: z.uuid().optional() }),
    response: { 200: pageSchema(instanceSchema), ...failures },
  },
  getInstance: {
    summary: 'Get an instance',
    params: idParameter,
    response: { 200: instanceSchema, ...failures },
  },
  deleteInstance: {
    summary: 'Delete an instance',
    params: idParameter,
    querystring: cascadeQuery,
    response: { 204: nothing, ...failures },
  },
});

export function addInstanceRoutes(app: App, { context, catalog }: Services): void {
  app.post('/v1/instances', { schema: SCHEMAS.createInstance }, async ({ body }, reply) =>
    reply.code(201).send(await catalog.addInstance(body)),
  );
  app.get('/v1/instances', { schema: SCHEMAS.listInstances }, ({ query }) => {
    const all = context.data.instances.all();
    return pageOf(
      all.filter(({ engineId }) => engineId === (query.engineId ?? engineId)),
      query,
    );
  });
  app.get('/v1/instances/:id', { schema: SCHEMAS.getInstance }, ({ params }) =>
    context.data.instances.get(params.id),
  );
  app.delete('/v1/instances/:id', { schema: SCHEMAS.deleteInstance }, async (request, reply) => {
    await catalog.removeInstance(request.params.id, request.query.cascade === 'true');
    return reply.code(204).send(null);
  });
}
